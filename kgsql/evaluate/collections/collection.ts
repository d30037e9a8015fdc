import type { Term } from '../../../core/terms/term.js';

/** Terms by position. `undefined` is unbound. */
export type Tuple = readonly (Term | undefined)[];

/** Some of the rows that a collection has for one call. */
export interface CollectionPart {
  /** The index of the call. */
  readonly call: number;
  readonly rows: readonly Tuple[];
}

/** What UNNEST reads. It is given the arguments of several calls at once, and gives their rows lazily. */
export type Collection = (calls: readonly Tuple[]) => AsyncIterable<CollectionPart> | Iterable<CollectionPart>;
