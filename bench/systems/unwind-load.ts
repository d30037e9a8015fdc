import type { Driver } from 'neo4j-driver';
import { iri, type Term } from '../../core/terms/term.js';
import { SCHEMA } from '../../storage/neo4j/layout.js';
import { numberOf, termProperties } from '../../storage/neo4j/write/node-properties.js';
import type { Graph } from '../data/graph.js';
import { keyOf } from '../queries/cypher.js';

const BATCH_SIZE = 10_000;

const CREATE_TERMS = 'UNWIND $terms AS term CREATE (node:KgsqlTerm) SET node = term';
/** Without the hints, Neo4j plans for the nearly empty database that it sees first. */
const CREATE_STATEMENTS = `UNWIND $rows AS row
  MATCH (subject:KgsqlTerm {key: row.subject}) USING INDEX SEEK subject:KgsqlTerm(key)
  MATCH (object:KgsqlTerm {key: row.object}) USING INDEX SEEK object:KgsqlTerm(key)
  CREATE (s:KgsqlTerm:KgsqlStatement:Statement) SET s = row
  CREATE (s)-[:SUBJECT]->(subject), (s)-[:OBJECT]->(object)`;

type Row = Record<'key' | 'subject' | 'predicate' | 'object', Term> & { readonly number: number | null };

/**
 * Loads a graph into the store's layout as one would by hand: the same indexes, then batches of UNWIND. It takes the
 * facts straight from their generator, and knows that they are all new.
 */
export async function unwindLoad(driver: Driver, graph: Graph): Promise<void> {
  for (const command of SCHEMA.values()) await driver.executeQuery(command);
  await driver.executeQuery('CALL db.awaitIndexes()');

  const known = new Set<Term>();
  let serial = 0;
  let terms: Record<string, string>[] = [];
  // Annotations go after the statements that they are about.
  let [facts, annotations]: Row[][] = [[], []];

  function termOf(turtle: string): Term {
    const term = keyOf(turtle);
    if (!known.has(term)) terms.push(termProperties(term));
    known.add(term);
    return term;
  }

  function rowOf(subject: Term, predicate: string, object: string): Row {
    const value = termOf(object);
    const key = iri(`urn:kgsql:${'0'.repeat(24)}:${++serial}`);
    return { key, subject, predicate: termOf(predicate), object: value, number: numberOf(value) };
  }

  async function flush(): Promise<void> {
    await driver.executeQuery(CREATE_TERMS, { terms });
    for (const rows of [facts, annotations]) await driver.executeQuery(CREATE_STATEMENTS, { rows });
    [terms, facts, annotations] = [[], [], []];
  }

  for (const [subject, predicate, object, notes = []] of graph.facts()) {
    const row = rowOf(termOf(subject), predicate, object);
    facts.push(row);
    annotations.push(...notes.map((note) => rowOf(row.key, ...note)));
    if (facts.length >= BATCH_SIZE) await flush();
  }
  await flush();
}
