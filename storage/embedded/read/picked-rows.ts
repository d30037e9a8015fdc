import { newColumn, newRowNumbers } from '../../../core/columns/allocate.js';
import type { Slot } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE, type Matches } from '../../source.js';
import { compareRow, MAX_ROWS } from '../btree/page.js';

/** The offsets of the matching rows in the current leaf. All matchers share it, so it is never used across an await. */
export const picked = new Int32Array(MAX_ROWS);

/** Columns that grow as picked rows are copied into them. */
export class Output {
  size = 0;
  #rows: Uint32Array;
  #columns: Column[];

  constructor(
    private readonly positions: readonly number[],
    capacity: number,
  ) {
    this.#rows = newRowNumbers(capacity);
    this.#columns = positions.map(() => newColumn(capacity));
  }

  add(row: number, cells: Float64Array, count: number): void {
    const { size, positions } = this;
    if (size + count > this.#rows.length) this.#grow(Math.min((size + count) * 4, BATCH_SIZE + MAX_ROWS));
    const rows = this.#rows;
    for (let index = 0; index < count; index++) rows[size + index] = row;
    for (let slot = 0; slot < positions.length; slot++) {
      const column = this.#columns[slot];
      const position = positions[slot];
      for (let index = 0; index < count; index++) column[size + index] = cells[picked[index] + position];
    }
    this.size += count;
  }

  finish(slots: readonly Slot[]): Matches {
    const columns: Partial<Record<Slot, Column>> = {};
    for (const [index, slot] of slots.entries()) columns[slot] = this.#columns[index].subarray(0, this.size);
    return { size: this.size, rows: this.#rows.subarray(0, this.size), columns };
  }

  #grow(capacity: number): void {
    const rows = newRowNumbers(capacity);
    rows.set(this.#rows);
    this.#rows = rows;
    this.#columns = this.#columns.map((column) => {
      const longer = newColumn(capacity);
      longer.set(column);
      return longer;
    });
  }
}

export function keepEqual(cells: Float64Array, count: number, position: number, value: TermId): number {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    if (cells[picked[index] + position] === value) picked[kept++] = picked[index];
  }
  return kept;
}

export function keepInGraphs(
  cells: Float64Array,
  count: number,
  position: number,
  graphs: 'named' | ReadonlySet<TermId>,
): number {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const graph = cells[picked[index] + position];
    if (graphs === 'named' ? graph !== DEFAULT_GRAPH : graphs.has(graph)) picked[kept++] = picked[index];
  }
  return kept;
}

/** `previous` carries the last kept row from one leaf to the next. */
export function keepDistinct(cells: Float64Array, count: number, previous: Float64Array, length: number): number {
  let last = picked[0];
  let kept = compareRow(cells, last, previous, length) === 0 ? 0 : 1;
  for (let index = 1; index < count; index++) {
    const offset = picked[index];
    let position = length - 1;
    while (position >= 0 && cells[offset + position] === cells[last + position]) position--;
    if (position >= 0) picked[kept++] = offset;
    last = offset;
  }
  for (let position = 0; position < length; position++) previous[position] = cells[last + position];
  return kept;
}
