import { newRowNumbers } from '../../core/columns/allocate.js';
import { mix } from '../../core/columns/tuple-hash.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Column } from '../../core/terms/term-id.js';

/**
 * Finds the rows of some columns that do not repeat an earlier one. Unlike a `RowTable` it stores row numbers and not
 * copies of the rows, which takes far less memory.
 */
export class DistinctRows {
  /** Open addressing. The low bits of a bucket are a row plus one, and those above them come from its hash. */
  readonly #buckets: Uint32Array;
  readonly #rowMask: number;

  constructor(
    private readonly columns: readonly Column[],
    private readonly budget: Budget,
  ) {
    this.#rowMask = 2 ** (32 - Math.clz32(columns[0].length)) - 1;
    const capacity = (this.#rowMask + 1) * 2;
    budget.reserve(capacity * Uint32Array.BYTES_PER_ELEMENT);
    this.#buckets = newRowNumbers(capacity);
  }

  /** Adds the rows, and gives those that were new. */
  addNew(rows: Uint32Array): Uint32Array {
    const hashes = newRowNumbers(rows.length);
    for (const column of this.columns) mixInto(hashes, column, rows);
    const added = newRowNumbers(rows.length);
    let count = 0;
    for (let index = 0; index < rows.length; index++)
      if (this.#add(rows[index], hashes[index] | 0)) added[count++] = rows[index];
    return added.subarray(0, count);
  }

  release(): void {
    this.budget.release(this.#buckets.byteLength);
  }

  #add(row: number, hash: number): boolean {
    const buckets = this.#buckets;
    const rowMask = this.#rowMask;
    const mask = buckets.length - 1;
    let at = hash & mask;
    for (; buckets[at] !== 0; at = (at + 1) & mask) {
      if (((buckets[at] ^ hash) & ~rowMask) === 0 && this.#areEqual((buckets[at] & rowMask) - 1, row)) return false;
    }
    buckets[at] = (hash & ~rowMask) | (row + 1);
    return true;
  }

  #areEqual(row: number, other: number): boolean {
    return this.columns.every((column) => column[row] === column[other]);
  }
}

function mixInto(hashes: Uint32Array, column: Column, rows: Uint32Array): void {
  for (let index = 0; index < rows.length; index++) hashes[index] = mix(hashes[index], column[rows[index]]);
}
