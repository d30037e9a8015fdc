import { existsSync, statfsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { defineConfig } from 'vitest/config';
import { messageOf } from './core/runtime/errors.js';
import { installNeo4j } from './scripts/neo4j/jars.js';
import { builtSources } from './test/support/built-sources.js';
import { FileOrder } from './test/support/file-order.js';

// The user's own settings must not reach the tests, least of all the address of a real database.
for (const name of Object.keys(process.env)) if (/^(NEO4J_|KGSQL_(?!TEST_))/.test(name)) delete process.env[name];

// The tests use no TLS, and reading these certificates doubles the time that Node takes to start.
delete process.env.NODE_EXTRA_CA_CERTS;

/** A file system in memory, where a commit does not wait for the disk. Containers often have too small a one. */
const MEMORY_FOLDER = '/dev/shm';
if (existsSync(MEMORY_FOLDER)) {
  const { bavail, bsize } = statfsSync(MEMORY_FOLDER);
  if (bavail * bsize > 4 * 2 ** 30) process.env.TMPDIR ||= MEMORY_FOLDER;
}

const { values: flags } = parseArgs({
  strict: false,
  options: { project: { type: 'string', multiple: true }, maxWorkers: { type: 'string' } },
});

// A worker keeps its modules from file to file, as loading them takes longer than most files' tests.
const common = { isolate: false, testTimeout: 120_000, hookTimeout: 120_000, sequence: { groupOrder: 2 } };

const unit = { ...common, name: 'unit', include: ['test/unit/**/*.test.ts'] };

// test/suite runs twice, once on each store.
const embedded = {
  ...common,
  name: 'embedded',
  include: ['test/{suite,embedded}/**/*.test.ts'],
  env: { KGSQL_TEST_STORE: 'embedded' },
};

const neo4j = {
  ...common,
  name: 'neo4j',
  include: ['test/{suite,neo4j}/**/*.test.ts'],
  env: { KGSQL_TEST_STORE: 'neo4j' },
  globalSetup: 'test/support/neo4j-setup.ts',
  // The slowest tests run first, on servers that have compiled nothing yet.
  testTimeout: 360_000,
  // Each worker needs a server to itself. They go first, as only then are their pool ids sure to be 1 and 2.
  maxWorkers: process.env.KGSQL_TEST_NEO4J_URL ? 1 : Math.min(2, Number(flags.maxWorkers) || 2),
  sequence: { groupOrder: 1 },
};

function asksOnlyForOtherProjects(): boolean {
  return flags.project?.every((name) => name === unit.name || name === embedded.name) ?? false;
}

async function canTestNeo4j(): Promise<boolean> {
  if (process.env.KGSQL_TEST_NEO4J_URL) return true;
  try {
    await installNeo4j(process.env.KGSQL_TEST_NEO4J_VERSION || undefined);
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

/** The variables that each `--mode` sets. The package's scripts cannot set them, as no syntax suits every shell. */
const MODES: Record<string, Record<string, string>> = {
  built: { KGSQL_TEST_BUILT: '1' },
  crash: { KGSQL_TEST_BUILT: '1', CRASH_ROUNDS: process.env.CRASH_ROUNDS || '200' },
  fuzz: { FUZZ_RUNS: process.env.FUZZ_RUNS || '100000' },
};

export default defineConfig(({ mode }) => {
  const env = { KGSQL_TEST_BUILT: '', ...MODES[mode] };
  const plugins = env.KGSQL_TEST_BUILT ? [builtSources()] : [];
  return {
    test: {
      env,
      maxWorkers: Math.max(2, availableParallelism() - 1),
      sequence: { sequencer: FileOrder },
      projects: projects.map((test) => ({ test, resolve, plugins })),
    },
  };
});
