import neo4j, { type Driver, type Plan } from 'neo4j-driver';
import { isLiteral, type Term, textOf } from '../../core/terms/term.js';
import { startNeo4j } from '../../scripts/neo4j/disposable.js';
import type { Client } from '../measure/timing.js';
import { keyOf } from '../queries/cypher.js';

export interface Neo4j {
  readonly url: string;
  readonly driver: Driver;
  stop(): Promise<void>;
}

export function emptyNeo4j(): Promise<Neo4j> {
  return neo4jServer({});
}

/** A server whose page cache holds the whole graph. `settings` are further lines of its neo4j.conf. */
export async function neo4jServer(settings: Readonly<Record<string, string>>): Promise<Neo4j> {
  const server = await startNeo4j({ heap: '4g', pageCache: '4g', settings });
  const driver = neo4j.driver(server.url, undefined, { disableLosslessIntegers: true, telemetryDisabled: true });
  return { url: server.url, driver, stop: () => driver.close().then(() => server.dispose()) };
}

/** Asks each question's hand-written Cypher, in one round trip. */
export function cypherClient(driver: Driver, capSeconds: number): Client {
  return async ({ cypher }) => {
    if (!cypher) throw new Error('The question has no Cypher.');
    const parameters = Object.entries(cypher.parameters).map(([name, value]) => [
      name,
      typeof value === 'string' ? keyOf(value) : value,
    ]);
    const session = driver.session({ defaultAccessMode: 'READ', fetchSize: -1 });
    const { records } = await session
      .run(cypher.text, Object.fromEntries(parameters), { timeout: capSeconds * 1000 })
      .finally(() => session.close());
    return () => records.map((record) => record.map(textOfValue));
  };
}

export async function isRunningQueries(driver: Driver): Promise<boolean> {
  const others = "SHOW TRANSACTIONS YIELD currentQuery WHERE NOT currentQuery STARTS WITH 'SHOW'";
  return (await driver.executeQuery(others)).records.length > 0;
}

/** The operators of a query's plan that read all nodes, or all of a label, a type or an index. */
export async function scansOf(driver: Driver, query: string): Promise<string[]> {
  const scans = ({ operatorType, children }: Plan): string[] => [
    ...(/Scan/.test(operatorType) ? [operatorType] : []),
    ...children.flatMap(scans),
  ];
  const { summary } = await driver.executeQuery(`EXPLAIN ${query}`);
  return summary.plan ? scans(summary.plan) : [];
}

function textOfValue(value: Term | number | null): string {
  return typeof value === 'string' && isLiteral(value) ? textOf(value) : String(value ?? '');
}
