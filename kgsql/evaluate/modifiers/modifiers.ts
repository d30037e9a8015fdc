import { rowSet } from '../../../core/columns/row-set.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { type Batches, columnsOf, type Operator, type Register, restrict, retain, sliceOf } from '../batch.js';
import { mapping } from '../streams.js';

export function project(kept: readonly Register[]): Operator {
  return mapping((batch) => restrict(batch, kept));
}

/** Drops repeated rows, keeping the order. Past `mostRemembered` rows it forgets them, and may let repeats through. */
export function distinct(
  kept: readonly Register[],
  budget: Budget,
  mostRemembered = Number.POSITIVE_INFINITY,
): Operator {
  return (input) => distinctRows(input, kept, budget, mostRemembered);
}

export function slice(offset: number, limit: number): Operator {
  return (input) => rowsBetween(input, offset, offset + limit);
}

async function* distinctRows(
  input: Batches,
  kept: readonly Register[],
  budget: Budget,
  mostRemembered: number,
): Batches {
  let seen = rowSet(kept.length, budget);
  try {
    for await (const batch of input) {
      if (seen.size > mostRemembered) {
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
