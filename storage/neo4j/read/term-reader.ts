import type { Term } from '../../../core/terms/term.js';
import type { Query, Runner } from '../connection/runner.js';
import { isHashedKey } from '../keys.js';
import { seekTerm } from './seek.js';

/**
 * Wraps a runner whose rows hold keys, to give rows that hold terms. Long terms are rare, so they are fetched
 * afterwards and the queries stay within their indexes. A row with a null was deleted while it was read, and is dropped.
 */
export class TermReader {
  constructor(private readonly runner: Runner) {}

  async all<Row extends unknown[]>(query: Query): Promise<Row[]> {
    return this.withTerms(await this.runner.all<Row>(query));
  }

  /** `reshape` turns what Cypher returns into rows of keys. */
  async *stream<Row extends unknown[]>(
    query: Query,
    reshape = (batches: AsyncIterable<Row[]>): AsyncIterable<Row[]> => batches,
  ): AsyncIterable<Row[]> {
    for await (const batch of reshape(this.runner.stream<Row>(query))) {
      const rows = await this.withTerms(batch);
      if (rows.length > 0) yield rows;
    }
  }

  async withTerms<Row extends unknown[]>(rows: Row[]): Promise<Row[]> {
    const keys = new Set<string>();
    for (const row of rows) for (const field of row) if (isHashedKey(field)) keys.add(field);
    if (keys.size === 0) return rows.filter(hasNoNull);
    const text = `UNWIND $keys AS key ${seekTerm('node', 'key')} RETURN key, node.term`;
    const terms = new Map(await this.runner.all<[string, Term]>({ text, parameters: { keys: [...keys] } }));
    const resolve = (field: unknown): unknown => (isHashedKey(field) ? (terms.get(field) ?? null) : field);
    return rows.map((row) => row.map(resolve) as Row).filter(hasNoNull);
  }
}

function hasNoNull(row: unknown[]): boolean {
  return !row.includes(null);
}
