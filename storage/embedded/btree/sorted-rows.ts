import { newColumn, newRowNumbers } from '../../../core/columns/allocate.js';
import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS, type Slot, type StatementColumns } from '../../../core/terms/statement.js';
import { type Column, DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import { ORDERS, type OrderName } from './orders.js';
import { KEY_WIDTH } from './page.js';

/** A range of statements in one tree's order, held as row numbers into their unsorted values. */
export class SortedRows {
  static readonly NONE = SortedRows.presorted(new Float64Array(0));

  /** Rows that already lie one after another in their tree's order. */
  static presorted(cells: Float64Array): SortedRows {
    return new SortedRows(cells, [0, 1, 2, 3, 4], rowRange(0, cells.length / KEY_WIDTH));
  }

  constructor(
    /** In row-major order, so that reading a statement at random costs one cache miss and not five. */
    private readonly values: Float64Array,
    /** For each slot of the order, its offset within a row of `values`. */
    private readonly slotOffsets: readonly number[],
    private readonly rows: Uint32Array,
  ) {}

  get size(): number {
    return this.rows.length;
  }

  slice(start: number, end: number): SortedRows {
    return new SortedRows(this.values, this.slotOffsets, this.rows.subarray(start, end));
  }

  /** Negative, zero or positive, as the statement at `index` sorts against the row at `cells[offset]`. */
  compare(index: number, cells: Float64Array, offset: number): number {
    const start = this.rows[index] * KEY_WIDTH;
    for (let position = 0; position < KEY_WIDTH; position++) {
      const difference = this.values[start + this.slotOffsets[position]] - cells[offset + position];
      if (difference !== 0) return difference;
    }
    return 0;
  }

  /** The index, from `start` on, of the first statement that does not sort before the row at `cells[offset]`. */
  lowerBound(start: number, cells: Float64Array, offset: number): number {
    // Most rows of a tree have no change before them, which the first comparison shows.
    if (start === this.size || this.compare(start, cells, offset) >= 0) return start;
    let low = start + 1;
    let high = this.size;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, cells, offset) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Copies by column: the CPU overlaps the first column's cache misses, and those load the other columns too. */
  copy(start: number, count: number, cells: Float64Array): void {
    const { values, rows } = this;
    for (let position = 0; position < KEY_WIDTH; position++) {
      const place = this.slotOffsets[position];
      for (let index = 0; index < count; index++)
        cells[index * KEY_WIDTH + position] = values[rows[start + index] * KEY_WIDTH + place];
    }
  }
}

/** Each order comes from an earlier one by one stable sort, so six orders take ten sorts of a column. */
export async function sortInEveryOrder(
  statements: StatementColumns,
  budget: Budget,
): Promise<Record<OrderName, SortedRows>> {
  const sortBy = async (unsorted: Uint32Array, ...leastSignificantFirst: Slot[]): Promise<Uint32Array> => {
    let rows = unsorted;
    for (const slot of rows.length > 1 ? leastSignificantFirst : [])
      rows = await sortRowsInTurns(rows, statements[slot], budget);
    return rows;
  };
  const values = newColumn(statements.id.length * KEY_WIDTH);
  await budget.inChunks(statements.id.length, (start, end) => interleave(statements, values, start, end));
  const inOrder = (order: OrderName, rows: Uint32Array): SortedRows => {
    const slotOffsets = ORDERS[order].map((slot) => SLOTS.indexOf(slot));
    return new SortedRows(values, slotOffsets, rows);
  };

  const id = await sortBy(rowRange(0, statements.id.length), 'id');
  const spo = await sortBy(id, 'graph', 'object', 'predicate', 'subject');
  const osp = await sortBy(spo, 'object');
  const named = await inNamedGraphs(spo, statements.graph, budget);
  return {
    id: inOrder('id', id),
    spo: inOrder('spo', spo),
    osp: inOrder('osp', osp),
    pso: inOrder('pso', await sortBy(spo, 'predicate')),
    pos: inOrder('pos', await sortBy(osp, 'predicate')),
    graph: inOrder('graph', await sortBy(named, 'graph')),
  };
}

function interleave(statements: StatementColumns, values: Float64Array, start: number, end: number): void {
  for (const [place, slot] of SLOTS.entries()) {
    const column = statements[slot];
    for (let row = start; row < end; row++) values[row * KEY_WIDTH + place] = column[row];
  }
}

async function inNamedGraphs(rows: Uint32Array, graphs: Column, budget: Budget): Promise<Uint32Array> {
  const named = newRowNumbers(rows.length);
  let count = 0;
  await budget.inChunks(rows.length, (start, end) => {
    for (let index = start; index < end; index++)
      if (graphs[rows[index]] !== DEFAULT_GRAPH) named[count++] = rows[index];
  });
  return named.subarray(0, count);
}
