import type { Term } from '../core/terms/term.js';

export interface SqlRows {
  /** How many columns the query has. */
  readonly columns: number;
  /** NULL is `undefined`. */
  readonly rows: readonly (readonly (Term | undefined)[])[];
}

/** The relational databases that `sql` may read, as one request sees them. It connects to each on first use. */
export interface Databases {
  readonly names: readonly string[];
  /** Streams a query's rows, in at least one part. `values` are those of `$1`, `$2` and so on. */
  select(name: string, query: string, values: readonly (Term | undefined)[]): AsyncIterable<SqlRows>;
  /** Stops the request's queries, and closes its connections. It never fails. */
  close(): Promise<void>;
}
