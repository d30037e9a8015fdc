// The commit log in format 2. It is made of B+trees like those of the statements, so it shares their snapshots, their
// cache and their commit. Each row has five numbers:
//
//   commits    commit, HEADER, time, author, message          (terms, or 0)
//              commit, COUNTS, inserted, updated, deleted
//              commit, COUNTERS, next minted id, next term    (as the commit left them)
//              commit, FIRST_ENTRY + position, kind, id, n    (a run of n ids with consecutive serial numbers)
//   starts     id, since                                      (present statements only)
//   lifetimes  id, until, since, graph                        (ended revisions)
//   triples    id, until, subject, predicate, object          (the same)
//
// A statement nearly always begins in the commit that issued its id, which the counters tell. `starts` lists only the
// exceptions, so a bulk load adds a few rows to the log whatever its size.

import { serialOf, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { ORDER_NAMES, type OrderName } from '../btree/orders.js';
import { emptyRoots, type Roots } from '../btree/tree.js';

export const HEADER = 0;
export const COUNTS = 1;
export const COUNTERS = 2;
export const FIRST_ENTRY = 3;

/** Rows are sorted and merged into a tree this many at a time, which bounds the memory of a large deletion. */
export const MAX_ROWS_AT_ONCE = 500_000;

export const LOG_TREES = ['commits', 'starts', 'lifetimes', 'triples'] as const;
export type LogTreeName = (typeof LOG_TREES)[number];

export interface LogState {
  readonly oldest: number;
  readonly latest: number;
  readonly roots: Roots<LogTreeName>;
  /** What ended revisions said, in the orders of the present. */
  readonly former: Roots<OrderName>;
}

export const EMPTY_LOG: LogState = {
  oldest: 0,
  latest: 0,
  roots: emptyRoots(LOG_TREES),
  former: emptyRoots(ORDER_NAMES),
};

export interface Counters {
  readonly nextMinted: number;
  readonly nextTerm: number;
}

/** Whether a statement's id had been issued when the counters stood so. */
export function wasIssued(id: TermId, { nextMinted, nextTerm }: Counters): boolean {
  return serialOf(id) < (tagOf(id) === Tag.minted ? nextMinted : nextTerm);
}
