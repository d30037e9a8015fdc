import { SLOTS, type StatementColumns } from '../statement.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../term-id.js';
import { keyOfId } from './keys.js';
import { numberOf, termProperties } from './node-properties.js';
import type { Query } from './runner.js';
import { seek } from './seek.js';

/** One query carries at most this many statements or keys, and about this much text. */
const BATCH_ROWS = 5000;
const BATCH_CHARACTERS = 4_000_000;

/** The node stays, as other statements may be about it. */
const UNSTATE = `UNWIND $in.keys AS key
  ${seek('s', { id: '= key' })}
  CALL (s) { MATCH (s)-[link:SUBJECT|OBJECT]->(:KgsqlTerm) DELETE link }
  REMOVE s:KgsqlStatement:Statement, s.subject, s.predicate, s.object, s.graph, s.number`;

/** Each term is looked up once, and the statements name their nodes by position. */
const STATE = `UNWIND $in.terms AS term
  MERGE (node:KgsqlTerm {key: term.key}) ON CREATE SET node += term
  WITH collect(node) AS nodes
  UNWIND $in.statements AS parts
  WITH parts, nodes[parts[0]] AS subject, nodes[parts[2]] AS object, nodes[parts[4]] AS s
  SET s.subject = $in.terms[parts[0]].key, s.predicate = $in.terms[parts[1]].key, s.object = $in.terms[parts[2]].key,
    s.graph = $in.terms[parts[3]].key, s.number = parts[5], s:KgsqlStatement:Statement
  CREATE (s)-[:SUBJECT]->(subject), (s)-[:OBJECT]->(object)`;

/** Holds for a term's node that has no use. Somebody else's relationship to it counts as one. */
export const IS_UNUSED = `NOT EXISTS { (node)--() }
  AND NOT EXISTS { ${seek('s', { predicate: '= node.key' })} }
  AND NOT EXISTS { ${seek('s', { graph: '= node.key' })} }`;

const SWEEP = `UNWIND $in.keys AS key
  MATCH (node:KgsqlTerm {key: key}) USING INDEX SEEK node:KgsqlTerm(key)
  WITH node WHERE ${IS_UNUSED}
  DELETE node`;

/** The queries that make a change, to be run in order and in one transaction. */
export function* changeQueries(terms: TermTable, removed: StatementColumns, added: StatementColumns): Iterable<Query> {
  yield* forKeys(UNSTATE, terms, [...removed.id]);
  for (let row = 0; row < added.id.length; ) {
    const batch = new StatementBatch(terms);
    while (row < added.id.length && !batch.isFull) batch.add(added, row++);
    yield batch.query();
  }
  yield* forKeys(SWEEP, terms, termsLetGo(removed, added));
}

function* forKeys(text: string, terms: TermTable, ids: readonly TermId[]): Iterable<Query> {
  for (let start = 0; start < ids.length; start += BATCH_ROWS) {
    yield { text, parameters: { in: { keys: ids.slice(start, start + BATCH_ROWS).map((id) => keyOfId(terms, id)) } } };
  }
}

function termsLetGo(removed: StatementColumns, added: StatementColumns): TermId[] {
  const ids = new Set<TermId>();
  for (const slot of SLOTS) for (const id of removed[slot]) ids.add(id);
  for (const slot of SLOTS) for (const id of added[slot]) ids.delete(id);
  ids.delete(DEFAULT_GRAPH);
  return [...ids];
}

class StatementBatch {
  readonly #positions = new Map<TermId, bigint>();
  readonly #nodes: Record<string, string>[] = [];
  readonly #statements: unknown[][] = [];
  #characters = 0;

  constructor(private readonly terms: TermTable) {}

  get isFull(): boolean {
    return this.#statements.length >= BATCH_ROWS || this.#characters >= BATCH_CHARACTERS;
  }

  add(columns: StatementColumns, row: number): void {
    const positions = SLOTS.map((slot) => this.#positionOf(columns[slot][row]));
    this.#statements.push([...positions, numberOf(this.terms.termOf(columns.object[row]))]);
  }

  query(): Query {
    return { text: STATE, parameters: { in: { terms: this.#nodes, statements: this.#statements } } };
  }

  #positionOf(id: TermId): bigint | null {
    if (id === DEFAULT_GRAPH) return null;
    let position = this.#positions.get(id);
    if (position === undefined) {
      const term = this.terms.termOf(id);
      this.#characters += term.length;
      position = BigInt(this.#nodes.push(termProperties(term)) - 1);
      this.#positions.set(id, position);
    }
    return position;
  }
}
