import { areAllRows } from '../../core/columns/all-rows.js';
import { newColumn, newRowNumbers } from '../../core/columns/allocate.js';
import { ColumnBuilder } from '../../core/columns/column-builder.js';
import { gather } from '../../core/columns/columns.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Column } from '../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../storage/source.js';
import type { Register } from '../plan/operators/registers.js';

export type { Register };

/** At least one row, as a column of ids for each variable. Batches share columns, so nobody writes to one after handing it on. */
export interface Batch {
  readonly size: number;
  /** By register. A missing column is unbound throughout. */
  readonly columns: readonly (Column | undefined)[];
  /** Shared by the BINDs that extend these rows, so that `BNODE("x")` is one node within a row. */
  blankNodeScope?: string | undefined;
}

export type Batches = AsyncIterable<Batch>;

/** A running operator, as `instantiate` makes it from a plan's. It pulls its input lazily, and may be started many times within a query. */
export type Operator = (input: Batches) => Batches;

/** The one row that binds nothing, from which every query starts. */
export function unitBatch(): Batch {
  return { size: 1, columns: [] };
}

export async function* only(batch: Batch): Batches {
  yield batch;
}

export function columnOf(batch: Batch, register: Register): Column {
  return batch.columns[register] ?? newColumn(batch.size);
}

export function columnsOf(batch: Batch, registers: readonly Register[]): Column[] {
  return registers.map((register) => columnOf(batch, register));
}

/** A batch under construction. */
export interface OpenBatch extends Batch {
  readonly columns: (Column | undefined)[];
}

export function batchOf(size: number, registers: readonly Register[], values: readonly Column[]): OpenBatch {
  const columns: (Column | undefined)[] = [];
  for (const [index, register] of registers.entries()) columns[register] = values[index];
  return { size, columns };
}

/** The given rows, with only the given registers. */
export function pick(batch: Batch, rows: Uint32Array, kept: readonly Register[]): OpenBatch {
  if (areAllRows(rows, batch.size)) return restrict(batch, kept);
  const columns: (Column | undefined)[] = [];
  for (const register of kept) {
    const column = batch.columns[register];
    if (column) columns[register] = gather(column, rows);
  }
  return { size: rows.length, columns };
}

/** All rows, with only the given registers. */
export function restrict(batch: Batch, kept: readonly Register[]): OpenBatch {
  const columns: (Column | undefined)[] = [];
  for (const register of kept) columns[register] = batch.columns[register];
  return { size: batch.size, columns };
}

/** As `pick` for rows in ascending order, with no copy if they are all the rows. */
export function retain(batch: Batch, rows: Uint32Array, kept: readonly Register[]): OpenBatch {
  return rows.length === batch.size ? restrict(batch, kept) : pick(batch, rows, kept);
}

export function sliceOf(batch: Batch, start: number, end: number): Batch {
  const size = Math.min(end, batch.size) - start;
  return size === batch.size ? batch : { size, columns: batch.columns.map((column) => column?.subarray(start, end)) };
}

export function* inBatches(rows: Batch): Generator<Batch> {
  for (let start = 0; start < rows.size; start += BATCH_SIZE) yield sliceOf(rows, start, start + BATCH_SIZE);
}

/** The numbers from 1, which all tagged batches share. */
let tags = new Float64Array(0);

/** The kept registers, and in `tag` each row's number from 1, by which a nested plan's rows find their way back. */
export function tagged(batch: Batch, kept: readonly Register[], tag: Register): Batch {
  const result = restrict(batch, kept);
  if (tags.length < batch.size) tags = Float64Array.from({ length: 2 * batch.size }, (_, row) => row + 1);
  result.columns[tag] = tags.subarray(0, batch.size);
  return result;
}

/** For each row, the row of the tagged batch that it came from. */
export function originsOf(batch: Batch, tag: Register): Uint32Array {
  const numbers = columnOf(batch, tag);
  const rows = newRowNumbers(batch.size);
  for (let row = 0; row < batch.size; row++) rows[row] = numbers[row] - 1;
  return rows;
}

/** Collects batches into one, on the request's memory budget. */
export class RowBuffer {
  size = 0;
  readonly #builders: readonly ColumnBuilder[];

  constructor(
    private readonly registers: readonly Register[],
    budget: Budget,
  ) {
    this.#builders = registers.map(() => new ColumnBuilder(budget));
  }

  add(batch: Batch): void {
    for (const [index, register] of this.registers.entries()) this.#builders[index].append(columnOf(batch, register));
    this.size += batch.size;
  }

  rows(): Batch {
    const columns = this.#builders.map((builder) => builder.column());
    return batchOf(this.size, this.registers, columns);
  }

  release(): void {
    for (const builder of this.#builders) builder.release();
  }
}
