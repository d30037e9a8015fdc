import type { Budget } from '../budget.js';
import { sortRows } from '../column-sort.js';
import { rowRange } from '../columns.js';
import type { Slot, StatementColumns } from '../statement.js';
import { type Column, DEFAULT_GRAPH } from '../term-id.js';
import { ORDERS, type OrderName } from './orders.js';
import { KEY_WIDTH } from './page.js';

/** A stretch of statements in one tree's order, by reference to their unsorted columns. */
export class SortedRows {
  constructor(
    private readonly columns: readonly Column[],
    private readonly rows: Uint32Array,
  ) {}

  get size(): number {
    return this.rows.length;
  }

  slice(start: number, end: number): SortedRows {
    return new SortedRows(this.columns, this.rows.subarray(start, end));
  }

  /** Negative, zero or positive, as the statement at `index` sorts against the row at `cells[offset]`. */
  compare(index: number, cells: Float64Array, offset: number): number {
    const row = this.rows[index];
    for (let position = 0; position < KEY_WIDTH; position++) {
      const difference = this.columns[position][row] - cells[offset + position];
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

  /** Column by column, so that the scattered reads overlap. */
  copy(start: number, count: number, cells: Float64Array, offset: number): void {
    const { rows } = this;
    for (let position = 0; position < KEY_WIDTH; position++) {
      const column = this.columns[position];
      for (let index = 0; index < count; index++)
        cells[offset + index * KEY_WIDTH + position] = column[rows[start + index]];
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
    for (const slot of rows.length > 1 ? leastSignificantFirst : []) {
      if (budget.shouldPause()) await budget.pause();
      rows = sortRows(rows, statements[slot]);
    }
    return rows;
  };
  const inOrder = (order: OrderName, rows: Uint32Array): SortedRows => {
    const columns = ORDERS[order].map((slot) => statements[slot]);
    return new SortedRows(columns, rows);
  };

  const id = await sortBy(rowRange(0, statements.id.length), 'id');
  const spo = await sortBy(id, 'graph', 'object', 'predicate', 'subject');
  const osp = await sortBy(spo, 'object');
  const named = statements.graph.some((graph) => graph !== DEFAULT_GRAPH)
    ? spo.filter((row) => statements.graph[row] !== DEFAULT_GRAPH)
    : spo.subarray(0, 0);
  return {
    id: inOrder('id', id),
    spo: inOrder('spo', spo),
    osp: inOrder('osp', osp),
    pso: inOrder('pso', await sortBy(spo, 'predicate')),
    pos: inOrder('pos', await sortBy(osp, 'predicate')),
    graph: inOrder('graph', await sortBy(named, 'graph')),
  };
}
