import { SLOTS, type StatementColumns } from '../../../core/terms/statement.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import type { Query } from '../connection/runner.js';
import { keyOfId } from '../keys.js';
import { seek } from '../read/seek.js';
import { numberOf, termProperties } from './node-properties.js';

/** One query carries at most this many statements or keys, and about this much text. */
const MAX_BATCH_ROWS = 5000;
const MAX_BATCH_CHARACTERS = 4_000_000;

/**
 * The statement's node stays as a plain term, as other statements may be about it. The log has yet to read `since`. A
 * statement of format 1 has none, and needs one now, or it would pass for new if the transaction adds its id again.
 */
const REMOVE_STATEMENTS = `UNWIND $in.keys AS key
  ${seek('s', { id: '= key' })}
  CALL (s) { MATCH (s)-[link:SUBJECT|OBJECT]->(:KgsqlTerm) DELETE link }
  SET s.since = coalesce(s.since, 0)
  REMOVE s:KgsqlStatement:Statement, s.subject, s.predicate, s.object, s.graph, s.number`;

/**
 * Each term is looked up once. A statement is a list of positions in `terms`, one for each slot, and then its number.
 * Neo4j promises `collect` an order only straight after ORDER BY.
 */
const ADD_STATEMENTS = `UNWIND range(0, size($in.terms) - 1) AS position
  WITH position, $in.terms[position] AS term
  MERGE (node:KgsqlTerm {key: term.key}) ON CREATE SET node += term
  WITH node ORDER BY position
  WITH collect(node) AS nodes
  UNWIND $in.statements AS parts
  WITH parts, nodes[parts[0]] AS subject, nodes[parts[2]] AS object, nodes[parts[4]] AS s
  SET s.subject = $in.terms[parts[0]].key, s.predicate = $in.terms[parts[1]].key, s.object = $in.terms[parts[2]].key,
    s.graph = $in.terms[parts[3]].key, s.number = parts[5], s.since = coalesce(s.since, $in.commit), s:KgsqlStatement:Statement
  CREATE (s)-[:SUBJECT]->(subject), (s)-[:OBJECT]->(object)`;

/** The queries that make a change, to be run in order and in one transaction. */
export function* changeQueries(
  terms: TermTable,
  removed: StatementColumns,
  added: StatementColumns,
  commit: number,
): Iterable<Query> {
  for (const keys of inBatches(Array.from(removed.id, (id) => keyOfId(terms, id)))) {
    yield { text: REMOVE_STATEMENTS, parameters: { in: { keys } } };
  }
  for (let row = 0; row < added.id.length; ) {
    const batch = new StatementBatch(terms);
    while (row < added.id.length && !batch.isFull) batch.add(added, row++);
    yield batch.query(commit);
  }
}

export function* inBatches<T>(items: readonly T[]): Iterable<T[]> {
  for (let start = 0; start < items.length; start += MAX_BATCH_ROWS) yield items.slice(start, start + MAX_BATCH_ROWS);
}

class StatementBatch {
  readonly #positions = new Map<TermId, bigint>();
  readonly #nodes: Record<string, string>[] = [];
  readonly #statements: unknown[][] = [];
  #characters = 0;

  constructor(private readonly terms: TermTable) {}

  get isFull(): boolean {
    return this.#statements.length >= MAX_BATCH_ROWS || this.#characters >= MAX_BATCH_CHARACTERS;
  }

  add(columns: StatementColumns, row: number): void {
    const positions = SLOTS.map((slot) => this.#positionOf(columns[slot][row]));
    this.#statements.push([...positions, numberOf(this.terms.termOf(columns.object[row]))]);
  }

  query(commit: number): Query {
    return {
      text: ADD_STATEMENTS,
      parameters: { in: { terms: this.#nodes, statements: this.#statements, commit: BigInt(commit) } },
    };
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
