import type { TestProject } from 'vitest/node';
import { startTestNeo4j } from './neo4j.js';

/**
 * Starts a server for each worker, as a test wipes its server's one database. Vitest runs this only when a file of
 * the neo4j project is among those to be run.
 */
export async function setup({ config, vitest }: TestProject): Promise<(() => Promise<unknown>) | undefined> {
  if (process.env.KGSQL_TEST_NEO4J_URL) return undefined;
  const length = Math.min(config.maxWorkers, vitest.state.getPaths().length);
  const servers = await Promise.all(Array.from({ length }, () => startTestNeo4j({}, { shortLived: false })));
  process.env.KGSQL_TEST_NEO4J_URL = servers.map(({ url }) => url).join(' ');
  return () => Promise.all(servers.map((server) => server.dispose()));
}
