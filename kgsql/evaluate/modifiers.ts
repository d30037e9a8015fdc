import type { Budget } from '../../storage/budget.js';
import { RowTable } from '../../storage/row-table.js';
import { columnsOf, type Operator, type Register, restrict, retain, sliceOf } from './batch.js';

export function project(kept: readonly Register[]): Operator {
  return async function* (input) {
    for await (const batch of input) yield restrict(batch, kept);
  };
}

/** Drops repeated rows, keeping the order. Past `mostRemembered` rows it forgets them, and may let repeats through. */
export function distinct(
  kept: readonly Register[],
  budget: Budget,
  mostRemembered = Number.POSITIVE_INFINITY,
): Operator {
  return async function* (input) {
    let seen = new RowTable(kept.length, budget);
    try {
      for await (const batch of input) {
        if (seen.size > mostRemembered) {
          seen.release();
          seen = new RowTable(kept.length, budget);
        }
        const rows = seen.addNew(columnsOf(batch, kept), batch.size);
        if (rows.length > 0) yield retain(batch, rows, kept);
      }
    } finally {
      seen.release();
    }
  };
}

export function slice(offset: number, limit: number): Operator {
  const end = offset + limit;
  return async function* (input) {
    if (limit === 0) return;
    let seen = 0;
    for await (const batch of input) {
      if (seen + batch.size > offset) yield sliceOf(batch, Math.max(0, offset - seen), end - seen);
      seen += batch.size;
      if (seen >= end) return;
    }
  };
}
