import { newColumn } from '../../../core/columns/allocate.js';
import { RowTable } from '../../../core/columns/row-table.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { type Column, serialOf, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { compareValues } from '../../functions/order.js';
import { termOfValue, type Value } from '../../functions/value.js';
import type { Context } from '../context.js';

/** Comparisons between looks at the clock, which are fewer where each may take milliseconds. */
const RUN = 1024;
const RUN_OF_LONG_TERMS = 4;
const LONG_TERM = 4096;
const BYTES_PER_VALUE = 160;

/** ORDER BY's comparison of two terms. With `breakTies`, only a term and itself are equal. */
export function compareIds(a: TermId, b: TermId, breakTies: boolean, context: Context): number {
  if (a === b) return 0;
  if (tagOf(a) === Tag.integer && tagOf(b) === Tag.integer) return a - b;
  return compare(context.valueOfId(a), context.valueOfId(b), breakTies);
}

/** Whole numbers that sort as the column's terms do. Each distinct term is decoded once, and integers not at all. */
export async function ranksOf(column: Column, breakTies: boolean, context: Context): Promise<Column> {
  const { budget } = context;
  const ranks = newColumn(column.length);
  let areIntegers = true;
  await budget.inChunks(column.length, (start, end) => {
    for (let row = start; row < end && areIntegers; row++) {
      areIntegers = tagOf(column[row]) === Tag.integer;
      ranks[row] = serialOf(column[row]);
    }
  });
  if (areIntegers) return ranks;

  const table = new RowTable(1, budget);
  await budget.inChunks(column.length, (start, end) => {
    ranks.set(table.addAll([column.subarray(start, end)], end - start), start);
  });
  budget.reserve(table.size * BYTES_PER_VALUE);
  const rankOfValue = await ranksOfDistinct(table.column(0), breakTies, context);
  budget.release(table.size * BYTES_PER_VALUE);
  table.release();
  await budget.inChunks(ranks.length, (start, end) => {
    for (let row = start; row < end; row++) ranks[row] = rankOfValue[ranks[row]];
  });
  return ranks;
}

async function ranksOfDistinct(ids: Column, breakTies: boolean, context: Context): Promise<Column> {
  const { budget } = context;
  const values: (Value | undefined)[] = [];
  const places: number[] = [];
  let run = RUN;
  for (const id of ids) {
    const value = context.valueOfId(id);
    if (value?.kind === 'string' && value.text.length > LONG_TERM) run = RUN_OF_LONG_TERMS;
    places.push(values.length);
    if (values.push(value) % run === 0 && budget.shouldPause()) await budget.pause();
  }
  const byValue = (a: number, b: number): number => compare(values[a], values[b], breakTies);
  const sorted = await sortWithPauses(places, byValue, run, budget);
  const rankOfValue = newColumn(values.length);
  for (let index = 1; index < sorted.length; index++) {
    if (index % run === 0 && budget.shouldPause()) await budget.pause();
    const isTie = !breakTies && byValue(sorted[index - 1], sorted[index]) === 0;
    rankOfValue[sorted[index]] = isTie ? rankOfValue[sorted[index - 1]] : index;
  }
  return rankOfValue;
}

function compare(a: Value | undefined, b: Value | undefined, breakTies: boolean): number {
  const order = compareValues(a, b);
  if (order !== 0 || !breakTies || a === undefined || b === undefined) return order;
  return termOfValue(a) < termOfValue(b) ? -1 : 1;
}

/** A merge sort, since the built-in sort cannot be interrupted. */
export async function sortWithPauses(
  items: number[],
  order: (a: number, b: number) => number,
  run: number,
  budget: Budget,
): Promise<number[]> {
  if (budget.shouldPause()) await budget.pause();
  if (items.length <= run) return items.sort(order);
  const left = await sortWithPauses(items.slice(0, items.length >> 1), order, run, budget);
  const right = await sortWithPauses(items.slice(items.length >> 1), order, run, budget);
  for (let index = 0, leftAt = 0, rightAt = 0; index < items.length; index++) {
    if (index % run === 0 && budget.shouldPause()) await budget.pause();
    const isLeft = rightAt === right.length || (leftAt < left.length && order(left[leftAt], right[rightAt]) <= 0);
    items[index] = isLeft ? left[leftAt++] : right[rightAt++];
  }
  return items;
}
