import { parseArgs } from 'node:util';
import { defineConfig } from 'vitest/config';
import { neo4jJars } from './scripts/neo4j/jars.js';
import { messageOf } from './storage/errors.js';

// The user's own settings must not reach the tests, least of all the address of a real database.
for (const name of Object.keys(process.env)) if (/^(NEO4J_|KGSQL_(?!TEST_))/.test(name)) delete process.env[name];

const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

const unit = { ...patience, name: 'unit', include: ['test/unit/**/*.test.ts'] };

// test/suite runs twice, once on each store.
const embedded = {
  ...patience,
  name: 'embedded',
  include: ['test/{suite,embedded}/**/*.test.ts'],
  env: { KGSQL_TEST_STORE: 'embedded' },
};

const neo4j = {
  ...patience,
  name: 'neo4j',
  include: ['test/{suite,neo4j}/**/*.test.ts'],
  env: { KGSQL_TEST_STORE: 'neo4j' },
  globalSetup: 'test/support/neo4j-setup.ts',
  // The files take turns, as they share the server's one database.
  fileParallelism: false,
};

function asksOnlyForOtherProjects(): boolean {
  const { project } = parseArgs({ strict: false, options: { project: { type: 'string', multiple: true } } }).values;
  return project?.every((name) => name === unit.name || name === embedded.name) ?? false;
}

async function canTestNeo4j(): Promise<boolean> {
  if (process.env.KGSQL_TEST_NEO4J_URL) return true;
  try {
    await neo4jJars(console.error);
    return true;
  } catch (error) {
    const reason = `${messageOf(error)}\nKGSQL_TEST_NEO4J_URL can name a running server instead. The tests wipe it.`;
    if (process.env.KGSQL_TEST_REQUIRE_ALL === '1') throw new Error(`The Neo4j tests are required. ${reason}`);
    const rule = '!'.repeat(80);
    const warn = (): void =>
      console.error(`\n${rule}\nTHE NEO4J TESTS ARE LEFT OUT OF THIS RUN.\n${reason}\n${rule}\n`);
    warn();
    process.once('exit', warn);
    return false;
  }
}

const projects = !asksOnlyForOtherProjects() && (await canTestNeo4j()) ? [unit, embedded, neo4j] : [unit, embedded];

// Vite would give our sources graphql's ES module while Pothos and Yoga get its CommonJS, and the two do not mix.
const resolve = { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] };

export default defineConfig({ test: { projects: projects.map((test) => ({ test, resolve })) } });
