import type { Column, TermId } from '../terms/term-id.js';
import { newColumn, newRowNumbers } from './allocate.js';

/** The column's values at the given rows. */
export function gather(column: Column, rows: Uint32Array): Column {
  const gathered = newColumn(rows.length);
  for (let index = 0; index < rows.length; index++) gathered[index] = column[rows[index]];
  return gathered;
}

/** The numbers from `start` (inclusive) to `end` (exclusive). */
export function rowRange(start: number, end: number): Uint32Array {
  const rows = newRowNumbers(end - start);
  for (let index = 0; index < rows.length; index++) rows[index] = start + index;
  return rows;
}

/** The rows below `size` that pass the test. */
export function rowsWhere(size: number, test: (row: number) => boolean): Uint32Array {
  const rows = newRowNumbers(size);
  let count = 0;
  for (let row = 0; row < size; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

/** A row's values as a key for a `Map`. */
export function keyAt(columns: readonly Column[], row: number): TermId | string {
  return columns.length === 1 ? columns[0][row] : columns.map((column) => column[row]).join();
}
