import neo4j from 'neo4j-driver';
import { startNeo4j } from '../../scripts/neo4j/disposable.js';
import type { Neo4jLocation } from '../../storage/location.js';

export const TEST_NEO4J_VERSION = process.env.KGSQL_TEST_NEO4J_VERSION || undefined;

/** A server for one test, unless the options say that it is not short-lived. */
export function startTestNeo4j(settings?: Record<string, string>, { shortLived = true } = {}) {
  return startNeo4j({ version: TEST_NEO4J_VERSION, forTests: true, shortLived, settings });
}

/** The server that this worker's tests may wipe. It is never the user's NEO4J_URI. */
export function testNeo4j(): Neo4jLocation {
  const url = process.env.KGSQL_TEST_NEO4J_URL?.split(' ')[Number(process.env.VITEST_POOL_ID) - 1];
  if (!url) throw new Error('No Neo4j was started for this worker, and KGSQL_TEST_NEO4J_URL names none.');
  return { neo4j: url };
}

/** Runs Cypher on the test server, past the store. */
export async function cypher(text: string, parameters?: Record<string, unknown>): Promise<Record<string, any>[]> {
  return (await cypherResult(text, parameters)).records.map((record) => record.toObject());
}

export async function cypherResult(text: string, parameters?: Record<string, unknown>) {
  const driver = neo4j.driver(testNeo4j().neo4j, undefined, { disableLosslessIntegers: true, telemetryDisabled: true });
  try {
    return await driver.session().run(text, parameters);
  } finally {
    await driver.close();
  }
}

/** Removes every node. The indexes stay, as they are slow to make and Neo4j's cached plans depend on them. */
export async function wipedNeo4j(): Promise<Neo4jLocation> {
  await cypher('MATCH (node) CALL (node) { DETACH DELETE node } IN TRANSACTIONS OF 10000 ROWS');
  return testNeo4j();
}
