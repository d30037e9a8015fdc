import { rowRange } from './columns.js';

// Allocating an array costs more than a pass over it, and most of all in garbage collection. So a selection that keeps
// every row is shared, and is recognised by whatever would otherwise copy the columns.

const SHARED_ROWS = 8192;
const shared = rowRange(0, SHARED_ROWS);

/** The numbers from 0 up to `size`. The array may be shared, so nobody writes to it. */
export function allRows(size: number): Uint32Array {
  return size <= SHARED_ROWS ? shared.subarray(0, size) : rowRange(0, size);
}

/** Whether these are all of `size` rows, each once and in order. */
export function areAllRows(rows: Uint32Array, size: number): boolean {
  if (rows.length !== size) return false;
  for (let row = 0; row < size; row++) if (rows[row] !== row) return false;
  return true;
}
