import { InvalidArgumentError, program } from 'commander';
import { messageOf } from '../core/runtime/errors.js';
import { parsePort } from '../server/cli/options.js';
import { type Neo4jOptions, startNeo4j } from './neo4j/disposable.js';
import { installNeo4j } from './neo4j/jars.js';
import { DEFAULT_VERSION } from './neo4j/versions.js';

function parseSize(text: string): string {
  if (/^\d+[mg]$/i.test(text)) return text;
  throw new InvalidArgumentError('A size looks like 512m or 4g.');
}

const options = program
  .name('npm run neo4j --')
  .description('Runs a disposable Neo4j on loopback, with no password. Its data goes when it stops.')
  .option('--version <version>', 'the release of Neo4j, such as 2026.08.1', DEFAULT_VERSION)
  .option('--port <number>', 'the Bolt port', parsePort, 7687)
  .option('--heap <size>', "the limit of Java's heap", parseSize, '2g')
  .option('--page-cache <size>', "the size of Neo4j's page cache", parseSize, '512m')
  .option('--for-tests', 'tune it for the tests, and not for speed on large graphs')
  .option('--fetch-only', 'find a Java and fetch Neo4j, but do not start it')
  .parse()
  .opts<Neo4jOptions & { readonly fetchOnly?: boolean }>();

// The server cleans up on `exit`, which a signal's default handling would skip.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit());

try {
  if (options.fetchOnly) {
    const { java, jars } = await installNeo4j(options.version);
    console.log(`Neo4j ${options.version} is in ${jars}, and will run on ${java}.`);
    process.exit();
  }
  const server = await startNeo4j(options);
  console.log(`Neo4j ${options.version} is ready at ${server.url}. Ctrl+C stops it and deletes its data.`);
  await server.exited;
  program.error('Neo4j has stopped.');
} catch (error) {
  program.error(messageOf(error));
}
