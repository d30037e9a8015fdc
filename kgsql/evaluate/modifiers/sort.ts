import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import { rowRange, rowsWhere } from '../../../core/columns/columns.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { PruneOperator, SortOperator } from '../../plan/operators/modifiers.js';
import {
  type Batch,
  type Batches,
  columnOf,
  columnsOf,
  type Operator,
  pick,
  RowBuffer,
  retain,
  sliceOf,
} from '../batch.js';
import type { Context } from '../context.js';
import type { Environment } from '../environment.js';
import { inGrowingPieces, mapping } from '../streams.js';
import { compareIds, ranksOf } from './ranks.js';

const SORTING_BYTES_PER_ROW = 48;
/** A top-k sort takes its input in pieces this small, so that it soon has a threshold by which to drop most rows. */
const TOP_K_STEP = 64;

/** The operator, with the ids of its terms. */
interface Sort extends Omit<SortOperator, 'after'> {
  readonly after: readonly TermId[] | undefined;
}

/** The keys of the last row that a top-k sort would still keep, once it has met enough rows. */
export interface Threshold {
  values?: readonly TermId[] | undefined;
}

/** Drops the rows that lose to the threshold by the first key alone, before the other keys are computed for them. */
export function prune({ key, kept }: PruneOperator, threshold: Threshold, context: Context): Operator {
  const direction = key.descending ? -1 : 1;
  const dropLosers = mapping((batch) => {
    const column = columnOf(batch, key.register);
    const bound = threshold.values?.[0];
    const rows = rowsWhere(
      batch.size,
      (row) => bound === undefined || compareIds(column[row], bound, false, context) * direction <= 0,
    );
    return retain(batch, rows, kept);
  });
  // The sort sets the threshold from the first rows and tightens it later, so small batches come first.
  return (input) => dropLosers(inGrowingPieces(input, TOP_K_STEP));
}

export function sort(operator: SortOperator, threshold: Threshold, environment: Environment): Operator {
  const spec = { ...operator, after: operator.after?.map((term) => environment.idOf(term)) };
  return (input) => sorted(input, spec, threshold, environment.context);
}

async function* sorted(input: Batches, spec: Sort, threshold: Threshold, context: Context): Batches {
  const { kept, limit, after } = spec;
  const { budget } = context;
  const isTopK = limit < Number.POSITIVE_INFINITY;
  let buffer = new RowBuffer(kept, budget);
  threshold.values = undefined;
  for await (const whole of input) {
    for (let start = 0; start < whole.size; ) {
      if (budget.shouldPause()) await budget.pause();
      let batch = sliceOf(whole, start, start + (isTopK && !threshold.values ? TOP_K_STEP : BATCH_SIZE));
      start += batch.size;
      if (after) batch = rowsOnSide(batch, after, 1, spec, context);
      if (threshold.values) batch = rowsOnSide(batch, threshold.values, -1, spec, context);
      buffer.add(batch);
      if (buffer.size < Math.max(2 * limit, TOP_K_STEP)) continue;

      const best = pick(buffer.rows(), (await orderOf(buffer.rows(), spec, context)).subarray(0, limit), kept);
      threshold.values = spec.keys.map(({ register }) => columnOf(best, register)[best.size - 1]);
      buffer.release();
      buffer = new RowBuffer(kept, budget);
      buffer.add(best);
    }
  }
  const rows = buffer.rows();
  const order = await orderOf(rows, spec, context);
  for (let start = 0; start < Math.min(rows.size, limit); start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    yield pick(rows, order.subarray(start, Math.min(limit, start + BATCH_SIZE)), kept);
  }
}

async function orderOf(rows: Batch, { keys }: Sort, context: Context): Promise<Uint32Array> {
  const { budget } = context;
  budget.reserve(rows.size * SORTING_BYTES_PER_ROW);
  let order = rowRange(0, rows.size);
  for (const [index, { register, descending }] of [...keys.entries()].reverse()) {
    const ranks = await ranksOf(columnOf(rows, register), index === keys.length - 1, context);
    if (descending) {
      await budget.inChunks(ranks.length, (start, end) => {
        for (let row = start; row < end; row++) ranks[row] = -ranks[row];
      });
    }
    order = await sortRowsInTurns(order, ranks, budget);
  }
  budget.release(rows.size * SORTING_BYTES_PER_ROW);
  return order;
}

/** The rows that sort strictly after (`side` 1) or before (-1) the given values of the keys. */
function rowsOnSide(
  batch: Batch,
  values: readonly TermId[],
  side: 1 | -1,
  { keys, kept }: Sort,
  context: Context,
): Batch {
  const registers = keys.map(({ register }) => register);
  const columns = columnsOf(batch, registers);
  const rows = rowsWhere(batch.size, (row) => {
    for (let index = 0; index < keys.length; index++) {
      const order = compareIds(columns[index][row], values[index], index === keys.length - 1, context);
      if (order !== 0) return (keys[index].descending ? -order : order) * side > 0;
    }
    return false;
  });
  return retain(batch, rows, kept);
}
