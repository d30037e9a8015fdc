import type { Slot } from '../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../core/terms/term-id.js';
import type { Conjunction, Solutions } from './conjunction.js';

/**
 * All that the evaluator knows of a store. Inference and federation are wrappers that give a `Source` for a `Source`.
 */
export interface Source {
  readonly terms: TermTable;

  /** How many rows can be read along an index in the time that one row of a probe takes, where that is unusually few. */
  readonly probeCost?: number;

  /** Answers one pattern for many rows of bindings at once. Batches come lazily, in no promised order. */
  match(probe: Probe): AsyncIterable<Matches>;

  /** Sizes for the planner. They may be rough or stale: no answer depends on them. */
  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]>;

  /** How each term is used. `false` is certain, while `true` may outlive the last use. */
  rolesOf(ids: readonly TermId[]): Promise<Roles[]>;

  /** The named graphs that hold a statement. */
  namedGraphs(): Promise<TermId[]>;

  /**
   * The same for two sources with the same `terms.dictionary` only if they hold the same statements with the predicate.
   * Present where that is cheap to tell.
   */
  versionOf?(predicate: TermId): string;

  /** Present where a whole conjunction at once is cheaper than a pattern at a time. */
  solve?(conjunction: Conjunction): AsyncIterable<Solutions>;
}

export type GraphScope =
  | { readonly kind: 'all' }
  | { readonly kind: 'named' }
  /** The list may hold `DEFAULT_GRAPH`, and holds no graph twice. */
  | { readonly kind: 'listed'; readonly graphs: readonly TermId[] };

export const ALL_GRAPHS: GraphScope = { kind: 'all' };

export function isInScope(graph: TermId, scope: GraphScope): boolean {
  return scope.kind === 'listed' ? scope.graphs.includes(graph) : scope.kind === 'all' || graph !== DEFAULT_GRAPH;
}

export interface Probe {
  /** The number of rows asked about; 1 when only constants are given. */
  readonly size: number;
  /** The known slots: one id for all rows, or a column with an id for each. */
  readonly given: Readonly<Partial<Record<Slot, TermId | Column>>>;
  /** The slots to return, none of them given. */
  readonly wanted: readonly Slot[];
  readonly graphs: GraphScope;
  /** Match a triple once however often it is stated: once a graph if `graph` is given or wanted. Never with `id`. */
  readonly distinct: boolean;
  /** The caller only asks whether each row matches, so a source may stop at a row's first match. */
  readonly firstOnly?: boolean;
  /** Told the text of each query that the source sends to answer this, for EXPLAIN. */
  readonly trace?: ((query: string) => void) | undefined;
}

/** At least one match, and about `BATCH_SIZE` at most. The receiver owns the arrays. */
export interface Matches {
  readonly size: number;
  /** For each match, the row of the probe that it answers. */
  readonly rows: Uint32Array;
  readonly columns: Readonly<Partial<Record<Slot, Column>>>;
}

export const BATCH_SIZE = 4096;

export type ConstantPattern = Readonly<Partial<Record<Slot, TermId>>>;

export interface Estimate {
  readonly statements: number;
  /** How many different terms those statements have in each slot. */
  readonly distinct: Readonly<Record<'subject' | 'predicate' | 'object', number>>;
}

export interface Roles {
  readonly predicate: boolean;
  readonly datatype: boolean;
}
