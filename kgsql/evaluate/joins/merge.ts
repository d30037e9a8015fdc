import { newColumn } from '../../../core/columns/allocate.js';
import { rowsWhere } from '../../../core/columns/columns.js';
import { UNBOUND } from '../../../core/terms/term-id.js';
import type { Merge } from '../../plan/operators/registers.js';
import { type Batch, columnOf, pick } from '../batch.js';

/** Pairs `leftRows[i]` with `rightRows[i]`, and drops the pairs that disagree. The result may have no rows. */
export function mergeRows(
  left: Batch,
  leftRows: Uint32Array,
  right: Batch,
  rightRows: Uint32Array,
  merge: Merge,
): Batch {
  const merged = pick(left, leftRows, merge.fromLeft);
  const added = pick(right, rightRows, merge.fromRight);
  for (const register of merge.fromRight) merged.columns[register] = added.columns[register];
  if (merge.unified.length === 0) return merged;

  const clashes = new Uint8Array(merged.size);
  const overlaps = new Uint8Array(merged.size).fill(merge.overlapping ? 0 : 1);
  for (const register of merge.unified) {
    const leftColumn = columnOf(left, register);
    const rightColumn = columnOf(right, register);
    const counts = merge.overlapping?.includes(register) ?? false;
    const column = newColumn(merged.size);
    for (let row = 0; row < merged.size; row++) {
      const ours = leftColumn[leftRows[row]];
      const theirs = rightColumn[rightRows[row]];
      column[row] = ours === UNBOUND ? theirs : ours;
      if (ours === UNBOUND || theirs === UNBOUND) continue;
      if (ours !== theirs) clashes[row] = 1;
      else if (counts) overlaps[row] = 1;
    }
    merged.columns[register] = column;
  }
  const rows = rowsWhere(merged.size, (row) => clashes[row] === 0 && overlaps[row] === 1);
  return rows.length === merged.size
    ? merged
    : pick(merged, rows, [...merge.fromLeft, ...merge.fromRight, ...merge.unified]);
}
