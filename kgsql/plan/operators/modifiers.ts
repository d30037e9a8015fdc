import type { Term } from '../../../core/terms/term.js';
import type { Expression } from '../../algebra/algebra.js';
import type { Register } from './registers.js';

// The operators that drop, merge or order the rows that they are given. None has a pipeline inside it.

export interface ProjectOperator {
  readonly kind: 'project';
  /** Those that the query selects, of which later operators may read fewer. */
  readonly variables: readonly string[];
  readonly kept: readonly Register[];
}

/** Projects, and drops repeated rows. */
export interface DistinctOperator extends Omit<ProjectOperator, 'kind'> {
  readonly kind: 'distinct';
}

/** Drops repeated rows between joins. That only saves work, so it gets little memory and may let repeats through. */
export interface ReduceOperator {
  readonly kind: 'reduce';
  readonly kept: readonly Register[];
}

/** Merges the rows that agree in their keys, between joins. As with `reduce`, it need not merge them all. */
export interface CombineOperator {
  readonly kind: 'combine';
  readonly keys: readonly Register[];
  /** Of tallied patterns. The first receives the number of rows that a merged row stands for, and the others are dropped. */
  readonly counts: readonly Register[];
}

export interface OrderKey {
  readonly expression: Expression;
  /** Holds the expression's value. */
  readonly register: Register;
  readonly descending: boolean;
}

/** Drops the rows that a later top-k sort would reject by its first key, before the other keys are computed. */
export interface PruneOperator {
  readonly kind: 'prune';
  readonly sortId: number;
  readonly key: OrderKey;
  readonly kept: readonly Register[];
}

export interface SortOperator {
  readonly kind: 'sort';
  /** Tells the sorts of a plan apart. */
  readonly sortId: number;
  readonly keys: readonly OrderKey[];
  /** Only rows that sort after these values of the keys. */
  readonly after: readonly (Term | undefined)[] | undefined;
  /** Only so many of the first rows. May be `Infinity`. */
  readonly limit: number;
  /** With those of the keys. */
  readonly kept: readonly Register[];
}

export interface SliceOperator {
  readonly kind: 'slice';
  readonly offset: number;
  /** May be `Infinity`. */
  readonly limit: number;
}
