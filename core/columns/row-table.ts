import type { Budget } from '../runtime/budget.js';
import type { Column, TermId } from '../terms/term-id.js';
import { newColumn, newRowNumbers } from './allocate.js';
import { LargerTable } from './larger-table.js';
import { hashOf, mix } from './tuple-hash.js';

export const NOT_FOUND = -1;

const INITIAL_CAPACITY = 32;
/** A table with fewer tuples stays in the processor's cache. */
const MIN_SIZE_TO_PREFETCH = 2048;
const CHUNK_ROWS = 256;
/** From this capacity, a table is copied into a larger one a little at a time, during the last eighth of its adds. */
const MIN_INCREMENTAL_CAPACITY = 65_536;
const COPIED_PER_ADD = 8;

/** Scratch space for the current chunk of rows. All tables share it, so it is never used across an await. */
const hashes = new Int32Array(CHUNK_ROWS);
const prefetched = new Float64Array(CHUNK_ROWS);

/**
 * A hash table that numbers distinct tuples of ids from 0, in the order that they were added.
 * A tuple is given as one row across `width` columns. With a budget, memory counts against that until `release`.
 */
export class RowTable {
  size = 0;
  #tuples: Column;
  /** Open addressing; a tuple's number plus one, so that zero is free. */
  #buckets = newRowNumbers(INITIAL_CAPACITY * 2);
  #reservedBytes = 0;
  #growsAt = INITIAL_CAPACITY;
  #larger: LargerTable | undefined;

  constructor(
    readonly width: number,
    private readonly budget?: Budget,
  ) {
    this.#tuples = newColumn(INITIAL_CAPACITY * width);
  }

  /** Makes room for this many tuples in one step. */
  expect(tuples: number): this {
    if (tuples * 2 >= this.#buckets.length) this.#moveTo(this.#allocate(2 ** Math.ceil(Math.log2(tuples + 1))));
    return this;
  }

  /** The tuple's number, which is the size before the call if the tuple is new. */
  add(columns: readonly Column[], row: number): number {
    return this.#addAt(this.#bucketOf(columns, row, hashOf(columns, row)), columns, row);
  }

  /** The tuple's number, or `NOT_FOUND`. */
  find(columns: readonly Column[], row: number): number {
    return this.#buckets[this.#bucketOf(columns, row, hashOf(columns, row))] - 1;
  }

  /** `find` for a table of width 1. */
  findId(id: TermId): number {
    return this.#buckets[bucketOfId(this.#buckets, this.#tuples, id, mix(0, id))] - 1;
  }

  /** Adds the first `size` rows, and gives the number of each. */
  addAll(columns: readonly Column[], size: number): Uint32Array {
    const numbers = newRowNumbers(size);
    for (let start = 0; start < size; start += CHUNK_ROWS) {
      const length = this.#hashChunk(columns, start, size);
      for (let index = 0, row = start; index < length; index++, row++) {
        // Scans and joins give long runs of one key.
        const isRepeat = index > 0 && hashes[index] === hashes[index - 1] && repeatsPrevious(columns, row);
        numbers[row] = isRepeat
          ? numbers[row - 1]
          : this.#addAt(this.#bucketOf(columns, row, hashes[index]), columns, row);
      }
    }
    return numbers;
  }

  /** For each of the first `size` rows, its number plus one, or zero if it is not there. */
  findAll(columns: readonly Column[], size: number): Uint32Array {
    const found = newRowNumbers(size);
    for (let start = 0; start < size; start += CHUNK_ROWS) {
      const length = this.#hashChunk(columns, start, size);
      for (let index = 0, row = start; index < length; index++, row++) {
        found[row] = this.#buckets[this.#bucketOf(columns, row, hashes[index])];
      }
    }
    return found;
  }

  /** Adds the first `size` rows, and gives those that were new. */
  addNew(columns: readonly Column[], size: number): Uint32Array {
    const before = this.size;
    const rows = this.addAll(columns, size);
    let count = 0;
    for (let row = 0; row < size; row++) {
      const isNew = rows[row] === before + count;
      rows[count] = row;
      count += Number(isNew);
    }
    return rows.subarray(0, count);
  }

  /** One position of the tuples numbered `start` up to `end`. */
  column(position: number, start = 0, end = this.size): Column {
    const column = newColumn(end - start);
    for (let row = start; row < end; row++) column[row - start] = this.#tuples[row * this.width + position];
    return column;
  }

  release(): void {
    this.budget?.release(this.#reservedBytes);
    this.#reservedBytes = 0;
  }

  /**
   * Hashes a chunk of rows, and returns its length. A probe of a large table has two cache misses, so this also
   * prefetches both locations, in branch-free loops where the CPU can overlap the misses.
   */
  #hashChunk(columns: readonly Column[], start: number, size: number): number {
    const length = Math.min(CHUNK_ROWS, size - start);
    hashes.fill(0, 0, length);
    for (const column of columns) {
      for (let index = 0; index < length; index++) hashes[index] = mix(hashes[index], column[start + index]);
    }
    if (this.size < MIN_SIZE_TO_PREFETCH) return length;
    const { width } = this;
    const buckets = this.#buckets;
    const tuples = this.#tuples;
    const mask = buckets.length - 1;
    for (let index = 0; index < length; index++) prefetched[index] = buckets[hashes[index] & mask];
    for (let index = 0; index < length; index++) prefetched[index] = tuples[buckets[hashes[index] & mask] * width];
    return length;
  }

  #bucketOf(columns: readonly Column[], row: number, hash: number): number {
    const { width } = this;
    const buckets = this.#buckets;
    const tuples = this.#tuples;
    if (width === 1) return bucketOfId(buckets, tuples, columns[0][row], hash);
    const mask = buckets.length - 1;
    let bucket = hash & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask) {
      const start = (buckets[bucket] - 1) * width;
      let index = 0;
      while (index < width && tuples[start + index] === columns[index][row]) index++;
      if (index === width) break;
    }
    return bucket;
  }

  #addAt(bucket: number, columns: readonly Column[], row: number): number {
    if (this.#buckets[bucket] !== 0) return this.#buckets[bucket] - 1;
    const start = this.size * this.width;
    for (let index = 0; index < this.width; index++) this.#tuples[start + index] = columns[index][row];
    this.#buckets[bucket] = ++this.size;
    if (this.size === this.#growsAt) this.#grow();
    return this.size - 1;
  }

  #grow(): void {
    const capacity = this.#buckets.length / 2;
    this.#larger ??= this.#allocate(capacity * (capacity < MIN_INCREMENTAL_CAPACITY ? 4 : 2));
    this.#larger.copy(this.#tuples, capacity - (capacity - this.size) * COPIED_PER_ADD);
    this.#growsAt += CHUNK_ROWS;
    if (this.size < capacity) return;
    this.#moveTo(this.#larger);
    if (this.#growsAt >= MIN_INCREMENTAL_CAPACITY) this.#growsAt -= this.#growsAt / COPIED_PER_ADD;
  }

  #allocate(capacity: number): LargerTable {
    const bytes = capacity * (this.width + 1) * 8;
    this.budget?.reserve(bytes - this.#reservedBytes);
    this.#reservedBytes = bytes;
    return new LargerTable(this.width, capacity);
  }

  #moveTo(larger: LargerTable): void {
    larger.copy(this.#tuples, this.size);
    this.#tuples = larger.tuples;
    this.#buckets = larger.buckets;
    this.#larger = undefined;
    this.#growsAt = larger.buckets.length / 2;
  }
}

/** A fast path for keys of one id, the commonest kind, where the loop over a tuple would take most of the time. */
function bucketOfId(buckets: Uint32Array, ids: Column, id: TermId, hash: number): number {
  const mask = buckets.length - 1;
  let bucket = hash & mask;
  while (buckets[bucket] !== 0 && ids[buckets[bucket] - 1] !== id) bucket = (bucket + 1) & mask;
  return bucket;
}

function repeatsPrevious(columns: readonly Column[], row: number): boolean {
  let index = 0;
  while (index < columns.length && columns[index][row] === columns[index][row - 1]) index++;
  return index === columns.length;
}
