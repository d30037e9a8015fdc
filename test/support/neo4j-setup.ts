import { startNeo4j } from '../../scripts/neo4j/disposable.js';

/** Vitest runs this only when a file of the neo4j project is among those to be run. */
export async function setup(): Promise<(() => Promise<void>) | undefined> {
  if (process.env.KGSQL_TEST_NEO4J_URL) return undefined;
  const server = await startNeo4j({ shortLived: true });
  process.env.KGSQL_TEST_NEO4J_URL = server.url;
  return () => server.dispose();
}
