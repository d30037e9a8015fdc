import { newRowNumbers } from './allocate.js';
import { gather } from './columns.js';
import type { Column } from './term-id.js';

const DIGIT_BITS = 11;
const RADIX = 2 ** DIGIT_BITS;
const FEWEST_FOR_RADIX = 48;
const positions = new Uint32Array(RADIX);

/** The rows, stably ordered by their whole numbers in the column. The argument is not changed, but may be returned. */
export function sortRows(rows: Uint32Array, column: Column): Uint32Array {
  const keys = gather(column, rows);
  let least = keys[0];
  let greatest = keys[0];
  let sorted = true;
  for (let index = 1; index < keys.length; index++) {
    const key = keys[index];
    if (key < greatest) sorted = false;
    else greatest = key;
    if (key < least) least = key;
  }
  if (sorted) return rows;
  if (rows.length < FEWEST_FOR_RADIX) return rows.slice().sort((a, b) => column[a] - column[b]);

  const range = greatest - least;
  const lowWords = newRowNumbers(rows.length);
  for (let index = 0; index < keys.length; index++) lowWords[index] = keys[index] - least;
  const byLowWord = radixSort(rows, lowWords, range);
  if (range < 2 ** 32) return byLowWord;
  const highWords = byLowWord.map((row) => (column[row] - least) / 2 ** 32);
  return radixSort(byLowWord, highWords, range / 2 ** 32);
}

/** Least significant digit first. `keys[i]` belongs to `rows[i]`. */
function radixSort(unsortedRows: Uint32Array, unsortedKeys: Uint32Array, greatest: number): Uint32Array {
  let rows: Uint32Array = unsortedRows.slice();
  let keys = unsortedKeys;
  let spareRows = newRowNumbers(rows.length);
  let spareKeys = newRowNumbers(rows.length);
  for (let shift = 0; shift < 32 && greatest >= 2 ** shift; shift += DIGIT_BITS) {
    positions.fill(0);
    for (let index = 0; index < keys.length; index++) positions[(keys[index] >>> shift) & (RADIX - 1)]++;
    for (let digit = 0, start = 0; digit < RADIX; digit++) {
      const count = positions[digit];
      positions[digit] = start;
      start += count;
    }
    for (let index = 0; index < keys.length; index++) {
      const position = positions[(keys[index] >>> shift) & (RADIX - 1)]++;
      spareKeys[position] = keys[index];
      spareRows[position] = rows[index];
    }
    [rows, spareRows, keys, spareKeys] = [spareRows, rows, spareKeys, keys];
  }
  return rows;
}
