import type { Column } from '../terms/term-id.js';
import { newColumn, newRowNumbers } from './allocate.js';
import { mix } from './tuple-hash.js';

/** The arrays that a `RowTable` grows into, which can be filled a little at a time. */
export class LargerTable {
  readonly tuples: Column;
  readonly buckets: Uint32Array;
  #copied = 0;

  /** `capacity` is a power of two. */
  constructor(
    private readonly width: number,
    capacity: number,
  ) {
    this.tuples = newColumn(capacity * width);
    this.buckets = newRowNumbers(capacity * 2);
  }

  /** Copies and rehashes the tuples below `end` that it has not copied yet. */
  copy(from: Column, end: number): void {
    const { width, tuples, buckets } = this;
    const start = this.#copied;
    tuples.set(from.subarray(start * width, end * width), start * width);
    const mask = buckets.length - 1;
    for (let row = start; row < end; row++) {
      let hash = 0;
      for (let index = 0; index < width; index++) hash = mix(hash, tuples[row * width + index]);
      let bucket = hash & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = row + 1;
    }
    this.#copied = end;
  }
}
