import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { CombineOperator } from '../../plan/operators/modifiers.js';
import { type Batch, type Batches, batchOf, columnsOf, type Operator } from '../batch.js';
import { Weigher } from './weights.js';

/** Combining only saves work, so the table is emptied when it takes this share of a request's memory. */
const MEMORY_SHARE = 1 / 16;
const BYTES_PER_CELL = 32;

/** Merges the rows that agree in their keys into one, which stands for them all. */
export function combine(operator: CombineOperator, budget: Budget): Operator {
  return (input) => combined(input, operator, budget);
}

async function* combined(input: Batches, { keys, counts }: CombineOperator, budget: Budget): Batches {
  const maxRows = (budget.limits.maxMemory * MEMORY_SHARE) / (BYTES_PER_CELL * (keys.length + 1));
  const weigher = new Weigher(counts);
  let table = new RowTable(keys.length, budget);
  let sums = new ColumnBuilder(budget);
  try {
    for await (const batch of input) {
      const places = table.addAll(columnsOf(batch, keys), batch.size);
      addWeights(sums.extendTo(table.size), places, weigher.weigh(batch).weights);
      if (table.size < maxRows) continue;
      yield* rowsOf(table, sums, [...keys, counts[0]]);
      for (const full of [table, sums]) full.release();
      [table, sums] = [new RowTable(keys.length, budget), new ColumnBuilder(budget)];
    }
    yield* rowsOf(table, sums, [...keys, counts[0]]);
  } finally {
    for (const last of [table, sums]) last.release();
  }
}

function addWeights(sums: Float64Array, places: Uint32Array, weights: Float64Array | undefined): void {
  for (let row = 0; row < places.length; row++) sums[places[row]] += weights ? weights[row] : 1;
}

function* rowsOf(table: RowTable, sums: ColumnBuilder, registers: readonly number[]): Generator<Batch> {
  for (let start = 0; start < table.size; start += BATCH_SIZE) {
    const end = Math.min(table.size, start + BATCH_SIZE);
    const keys = Array.from({ length: table.width }, (_, position) => table.column(position, start, end));
    yield batchOf(end - start, registers, [...keys, sums.column().subarray(start, end)]);
  }
}
