import { rowSet } from '../../../core/columns/row-set.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { type Batches, columnsOf, type Operator, type Register, restrict, retain, sliceOf } from '../batch.js';
import { mapping } from '../streams.js';

/** `reduce` forgets the rows that it has seen once they are this many. */
const MAX_REDUCED_ROWS = 1_000_000;

export function project(kept: readonly Register[]): Operator {
  return mapping((batch) => restrict(batch, kept));
}

/** Drops repeated rows, keeping the order. */
export function distinct(kept: readonly Register[], budget: Budget): Operator {
  return (input) => distinctRows(input, kept, budget, Number.POSITIVE_INFINITY);
}

/** As `distinct`, but in bounded memory, so it may let repeats through. */
export function reduce(kept: readonly Register[], budget: Budget): Operator {
  return (input) => distinctRows(input, kept, budget, MAX_REDUCED_ROWS);
}

export function slice(offset: number, limit: number): Operator {
  return (input) => rowsBetween(input, offset, offset + limit);
}

async function* distinctRows(
  input: Batches,
  kept: readonly Register[],
  budget: Budget,
  maxRemembered: number,
): Batches {
  let seen = rowSet(kept.length, budget);
  try {
    for await (const batch of input) {
      if (seen.size > maxRemembered) {
        seen.release();
        seen = rowSet(kept.length, budget);
      }
      const rows = seen.addNew(columnsOf(batch, kept), batch.size);
      if (rows.length > 0) yield retain(batch, rows, kept);
    }
  } finally {
    seen.release();
  }
}

async function* rowsBetween(input: Batches, start: number, end: number): Batches {
  if (start >= end) return;
  let seen = 0;
  for await (const batch of input) {
    if (seen + batch.size > start) yield sliceOf(batch, Math.max(0, start - seen), end - seen);
    seen += batch.size;
    if (seen >= end) return;
  }
}
