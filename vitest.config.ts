import { defineConfig } from 'vitest/config';

const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

// test/suite runs twice, once on each store. Neo4j's files take turns, as they share its one database.
export default defineConfig({
  test: {
    projects: [
      { test: { ...patience, name: 'unit', include: ['test/unit/**/*.test.ts'] } },
      {
        test: {
          ...patience,
          name: 'embedded',
          include: ['test/{suite,embedded}/**/*.test.ts'],
          env: { KGSQL_TEST_STORE: 'embedded' },
        },
      },
      {
        test: {
          ...patience,
          name: 'neo4j',
          include: ['test/{suite,neo4j}/**/*.test.ts'],
          env: { KGSQL_TEST_STORE: 'neo4j' },
          fileParallelism: false,
        },
      },
    ],
  },
});
