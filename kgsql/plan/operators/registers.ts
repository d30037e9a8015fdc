// What the operators of a plan say about columns.

/** The number of a variable's column, the same in every batch of one query. */
export type Register = number;

export interface JoinKeys {
  /** Bound in every row of both sides. */
  readonly keys: readonly Register[];
  readonly merge: Merge;
  /** One partner for each row is enough. */
  readonly firstOnly: boolean;
}

/** How the rows of two sides become one. */
export interface Merge {
  readonly fromLeft: readonly Register[];
  readonly fromRight: readonly Register[];
  /** Either side may bind these. Where both do, the values must be the same. */
  readonly unified: readonly Register[];
  /** As in MINUS, the sides must both bind one of these. */
  readonly overlapping?: readonly Register[] | undefined;
}
