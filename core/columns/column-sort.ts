import type { Budget } from '../runtime/budget.js';
import type { Column } from '../terms/term-id.js';
import { newRowNumbers } from './allocate.js';

const DIGIT_BITS = 11;
const RADIX = 2 ** DIGIT_BITS;
const MIN_FOR_RADIX = 48;
/** A pass over this many rows takes about a millisecond, even if each one misses the cache. */
const ROWS_PER_STEP = 8192;
const sharedPositions = new Uint32Array(RADIX);

/** Work that yields wherever it could pause. */
type Steps<Result> = Generator<void, Result>;

/** The state between two passes of the sort. `keys[i]` belongs to `rows[i]`. */
interface Keyed {
  readonly rows: Uint32Array;
  readonly keys: Uint32Array;
}

/** The rows, stably ordered by their integer values in the column. The argument is not changed, but may be returned. */
export function sortRows(rows: Uint32Array, column: Column): Uint32Array {
  const steps = sortingSteps(rows, column, sharedPositions);
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** As `sortRows`, but pauses to let other requests run. */
export async function sortRowsInTurns(rows: Uint32Array, column: Column, budget: Budget): Promise<Uint32Array> {
  if (rows.length <= ROWS_PER_STEP) return sortRows(rows, column);
  const steps = sortingSteps(rows, column, new Uint32Array(RADIX));
  let step = steps.next();
  for (; !step.done; step = steps.next()) if (budget.shouldPause()) await budget.pause();
  return step.value;
}

/** A least-significant-digit radix sort, which takes the keys 32 bits at a time. */
function* sortingSteps(rows: Uint32Array, column: Column, positions: Uint32Array): Steps<Uint32Array> {
  const { length } = rows;
  let isSorted = true;
  for (let start = 0; start < length && isSorted; start += ROWS_PER_STEP) {
    isSorted = isAscending(rows, column, start);
    yield;
  }
  if (isSorted) return rows;
  if (length < MIN_FOR_RADIX) return rows.slice().sort((a, b) => column[a] - column[b]);

  const extent = { least: column[rows[0]], greatest: column[rows[0]] };
  // A whole column is read far faster in its own order.
  const order = length === column.length ? undefined : rows;
  for (let start = 0; start < length; start += ROWS_PER_STEP) yield extendRange(extent, order, column, start);
  const range = extent.greatest - extent.least;
  let from: Keyed = { rows: rows.slice(), keys: newRowNumbers(length) };
  let to: Keyed = { rows: newRowNumbers(length), keys: newRowNumbers(length) };
  for (let unit = 1; unit <= range; unit *= 2 ** 32) {
    for (let start = 0; start < length; start += ROWS_PER_STEP) yield readKeys(from, column, extent.least, unit, start);
    for (let shift = 0; shift < 32 && range / unit >= 2 ** shift; shift += DIGIT_BITS) {
      positions.fill(0);
      for (let start = 0; start < length; start += ROWS_PER_STEP) yield countDigits(from.keys, shift, positions, start);
      countsToStarts(positions);
      for (let start = 0; start < length; start += ROWS_PER_STEP) yield distribute(from, to, shift, positions, start);
      [from, to] = [to, from];
    }
  }
  return from.rows;
}

function isAscending(rows: Uint32Array, column: Column, start: number): boolean {
  for (let index = start, end = Math.min(rows.length - 1, start + ROWS_PER_STEP); index < end; index++) {
    if (column[rows[index]] > column[rows[index + 1]]) return false;
  }
  return true;
}

function extendRange(
  extent: { least: number; greatest: number },
  rows: Uint32Array | undefined,
  column: Column,
  start: number,
): void {
  let { least, greatest } = extent;
  for (let index = start, end = Math.min((rows ?? column).length, start + ROWS_PER_STEP); index < end; index++) {
    const key = column[rows ? rows[index] : index];
    if (key > greatest) greatest = key;
    if (key < least) least = key;
  }
  Object.assign(extent, { least, greatest });
}

function readKeys({ rows, keys }: Keyed, column: Column, least: number, unit: number, start: number): void {
  const scale = 1 / unit;
  for (let index = start, end = Math.min(rows.length, start + ROWS_PER_STEP); index < end; index++) {
    keys[index] = (column[rows[index]] - least) * scale;
  }
}

function countDigits(keys: Uint32Array, shift: number, counts: Uint32Array, start: number): void {
  for (let index = start, end = Math.min(keys.length, start + ROWS_PER_STEP); index < end; index++) {
    counts[(keys[index] >>> shift) & (RADIX - 1)]++;
  }
}

function countsToStarts(positions: Uint32Array): void {
  for (let digit = 0, start = 0; digit < RADIX; digit++) {
    const count = positions[digit];
    positions[digit] = start;
    start += count;
  }
}

function distribute({ rows, keys }: Keyed, to: Keyed, shift: number, positions: Uint32Array, start: number): void {
  const { rows: sortedRows, keys: sortedKeys } = to;
  for (let index = start, end = Math.min(rows.length, start + ROWS_PER_STEP); index < end; index++) {
    const position = positions[(keys[index] >>> shift) & (RADIX - 1)]++;
    sortedKeys[position] = keys[index];
    sortedRows[position] = rows[index];
  }
}
