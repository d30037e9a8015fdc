import { newColumn } from '../../../core/columns/allocate.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { append } from '../../../core/runtime/collections.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';

export type Nodes = readonly TermId[];

/** The values of a batch of nodes, in no order: `values[i]` belongs to the node in the row `rows[i]`. */
export interface Pairs {
  readonly rows: readonly number[];
  readonly values: Nodes;
}

export const BYTES_PER_PAIR = 24;

/** Each node as its own value. */
export function identityPairs(nodes: Nodes): Pairs {
  return { rows: nodes.map((_, row) => row), values: nodes };
}

export function columnFrom(ids: Nodes): Column {
  const column = newColumn(ids.length);
  column.set(ids);
  return column;
}

export async function valuesByRow({ rows, values }: Pairs, budget: Budget): Promise<Map<number, TermId[]>> {
  const lists = new Map<number, TermId[]>();
  await budget.inChunks(rows.length, (start, end) => {
    for (let index = start; index < end; index++) append(lists, rows[index], values[index]);
  });
  return lists;
}

/** Pairs without repeats, in the order of their adding. Their memory counts against the budget. */
export class PairSet implements Pairs {
  readonly rows: number[] = [];
  readonly values: TermId[] = [];
  readonly #table: RowTable;
  readonly #key = [newColumn(1), newColumn(1)];

  constructor(private readonly budget: Budget) {
    this.#table = new RowTable(2, budget);
  }

  add(row: number, value: TermId): void {
    this.#key[0][0] = row;
    this.#key[1][0] = value;
    if (this.#table.add(this.#key, 0) < this.rows.length) return;
    this.rows.push(row);
    this.values.push(value);
    this.budget.reserve(BYTES_PER_PAIR);
  }

  async addAll({ rows, values }: Pairs): Promise<this> {
    await this.budget.inChunks(rows.length, (start, end) => {
      for (let index = start; index < end; index++) this.add(rows[index], values[index]);
    });
    return this;
  }

  /** Those that were added since the set had the given size. */
  since(size: number): Pairs {
    return { rows: this.rows.slice(size), values: this.values.slice(size) };
  }
}
