import type { Slot } from '../core/terms/statement.js';
import type { Column, TermId, TermTable } from '../core/terms/term-id.js';
import type { Conjunction, Solutions } from './conjunction.js';
import type { ConstantPattern, Estimate, GraphScope } from './pattern.js';
import type { ChangeTracker } from './tracker.js';

/**
 * All that the evaluator knows of a store. Inference and federation are wrappers that give a `Source` for a `Source`.
 */
export interface Source {
  readonly terms: TermTable;

  /** The cost of one index look-up, in rows scanned in order. Given only where it is unusually low. */
  readonly probeCost?: number;

  /** Set where a fact that several statements give matches only once, unless the probe gives or wants the id. */
  readonly mergesWithoutId?: boolean;

  /** Present where indexes may be derived from this graph, and shared with later requests. No view forwards it. */
  readonly tracker?: ChangeTracker;

  /** Answers one pattern for many rows of bindings at once. Batches come lazily, in no promised order. */
  match(probe: Probe): AsyncIterable<Matches>;

  /**
   * As `match`, but matches of one row that agree in the wanted slots may come as one, with their number. Present where
   * that is cheaper than reading each of them.
   */
  tally?(probe: Probe): AsyncIterable<Tallies>;

  /** Sizes for the planner. They may be rough or stale: no answer depends on them. */
  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]>;

  /** How each term is used. `false` is certain, while `true` may outlive the last use. */
  rolesOf(ids: readonly TermId[]): Promise<Roles[]>;

  /** The named graphs that hold a statement. */
  namedGraphs(): Promise<TermId[]>;

  /**
   * A cache key for a predicate's statements: within one `terms.dictionary`, equal keys mean equal statements.
   * Present where such a key is cheap to make.
   */
  versionOf?(predicate: TermId): string;

  /** Present where a whole conjunction at once is cheaper than a pattern at a time. */
  solve?(conjunction: Conjunction): AsyncIterable<Solutions>;
}

export { ALL_GRAPHS, type ConstantPattern, type Estimate, type GraphScope, isInScope } from './pattern.js';

export interface Probe {
  /** The number of rows asked about; 1 when only constants are given. */
  readonly size: number;
  /** The known slots: one id for all rows, or a column with an id for each. */
  readonly given: Readonly<Partial<Record<Slot, TermId | Column>>>;
  /** The slots to return, none of them given. */
  readonly wanted: readonly Slot[];
  readonly graphs: GraphScope;
  /** Drops repeated triples; in each graph apart if `graph` is given or wanted. It cannot be used with `id`. */
  readonly distinct: boolean;
  /** The caller only asks whether each row matches, so a source may stop at a row's first match. */
  readonly firstOnly?: boolean;
  /** A store ignores this: the views that understand it stand above the store. */
  readonly reading?: Reading | undefined;
  /** Told the text of each query that the source sends to answer this, for EXPLAIN. */
  readonly trace?: ((query: string) => void) | undefined;
}

/**
 * What a pattern matches, where that is more than the statements as they are.
 *
 * | Reading | Matches |
 * |---|---|
 * | `reifiers` | Triples, stated or not, with each of their reifiers as the id. |
 * | `withReifies` | The statements, and `reifier rdf:reifies <<( triple )>>` for each of those. |
 * | `exported` | The triples that an RDF 1.2 export writes. |
 * | `types` | The statements, with each class that follows from their predicate by RDFS in its place. |
 */
export type Reading = 'reifiers' | 'withReifies' | 'exported' | 'types';

/** At least one match, and about `BATCH_SIZE` at most. The receiver owns the arrays. */
export interface Matches {
  readonly size: number;
  /** For each match, the row of the probe that it answers. */
  readonly rows: Uint32Array;
  readonly columns: Readonly<Partial<Record<Slot, Column>>>;
}

/** The arrays may be the source's own, so the receiver must not write to them. */
export interface Tallies extends Matches {
  /** How many matches each stands for, which is at least one. It may be absent if each stands for one. */
  readonly counts?: Float64Array | undefined;
}

export const BATCH_SIZE = 4096;

export interface Roles {
  readonly predicate: boolean;
  readonly datatype: boolean;
}
