import { randomInt } from 'node:crypto';

export const NOT_FOUND = -1;

/** Random, so that nobody can tell which hashes share a bucket. */
const MULTIPLIER = randomInt(2 ** 31) * 2 + 1;
const MIN_SLAB_BYTES = 2 ** 8;
const MAX_SLAB_BYTES = 2 ** 20;
/** Up to this length, a loop copies faster than a call does. */
const SHORT_BYTES = 32;
const PLACE_WIDTH = 3;

/**
 * A set of byte strings, numbered as they are added, and found by a 32-bit hash that the caller gives. They lie outside
 * the heap, where millions of them cost the garbage collector nothing.
 */
export class ByteStrings {
  #size = 0;
  readonly #slabs: Buffer[] = [];
  #usedOfLastSlab = 0;
  /** For each string its slab, and its start and end there. */
  #places = new Int32Array(4 * PLACE_WIDTH);
  /** Open addressing. A bucket is a string's hash, and its number plus one. */
  #buckets = new Int32Array(16);

  get size(): number {
    return this.#size;
  }

  numberOf(bytes: Uint8Array, start: number, end: number, hash: number): number {
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    for (let at = firstBucket(buckets, hash); buckets[at + 1] !== 0; at = (at + 2) & mask) {
      if (buckets[at] === hash && this.#equals(buckets[at + 1] - 1, bytes, start, end)) return buckets[at + 1] - 1;
    }
    return NOT_FOUND;
  }

  /** The string must not be in the set yet. */
  add(bytes: Buffer, start: number, end: number, hash: number): number {
    const length = end - start;
    const slab = this.#slabWithRoom(length);
    const offset = this.#usedOfLastSlab;
    if (length > SHORT_BYTES) bytes.copy(slab, offset, start, end);
    else for (let index = 0; index < length; index++) slab[offset + index] = bytes[start + index];
    this.#usedOfLastSlab += length;

    if (this.#size * 4 === this.#buckets.length) this.#resize(this.#size * (this.#size < 2 ** 16 ? 4 : 2));
    const at = this.#size++ * PLACE_WIDTH;
    this.#places[at] = this.#slabs.length - 1;
    this.#places[at + 1] = offset;
    this.#places[at + 2] = offset + length;
    place(this.#buckets, hash, this.#size);
    return this.#size - 1;
  }

  textOf(number: number, encoding?: 'latin1'): string {
    const at = number * PLACE_WIDTH;
    return this.#slabs[this.#places[at]].toString(encoding, this.#places[at + 1], this.#places[at + 2]);
  }

  bytesOf(number: number): Buffer {
    const at = number * PLACE_WIDTH;
    return this.#slabs[this.#places[at]].subarray(this.#places[at + 1], this.#places[at + 2]);
  }

  /** Forgets all but the first strings. */
  truncate(size: number): void {
    this.#size = size;
    this.#slabs.length = size === 0 ? 0 : this.#places[(size - 1) * PLACE_WIDTH] + 1;
    this.#usedOfLastSlab = size === 0 ? 0 : this.#places[size * PLACE_WIDTH - 1];
    this.#resize(this.#buckets.length / 4);
  }

  #equals(number: number, bytes: Uint8Array, start: number, end: number): boolean {
    const at = number * PLACE_WIDTH;
    const slab = this.#slabs[this.#places[at]];
    const shift = this.#places[at + 1] - start;
    if (this.#places[at + 2] !== end + shift) return false;
    for (let index = start; index < end; index++) if (slab[index + shift] !== bytes[index]) return false;
    return true;
  }

  #slabWithRoom(length: number): Buffer {
    const last = this.#slabs.at(-1);
    if (last && this.#usedOfLastSlab + length <= last.length) return last;
    const usual = Math.min(MAX_SLAB_BYTES, MIN_SLAB_BYTES * 2 ** this.#slabs.length);
    const slab = Buffer.allocUnsafe(Math.max(length, usual));
    this.#slabs.push(slab);
    this.#usedOfLastSlab = 0;
    return slab;
  }

  #resize(capacity: number): void {
    const [places, buckets] = [this.#places, this.#buckets];
    this.#places = new Int32Array(capacity * PLACE_WIDTH);
    this.#places.set(places);
    this.#buckets = new Int32Array(capacity * 4);
    for (let at = 0; at < buckets.length; at += 2) {
      if (buckets[at + 1] !== 0 && buckets[at + 1] <= this.#size) place(this.#buckets, buckets[at], buckets[at + 1]);
    }
  }
}

/** From the product's high bits, so that buckets keep their order when the table grows. */
function firstBucket(buckets: Int32Array, hash: number): number {
  return (Math.imul(hash, MULTIPLIER) >>> (Math.clz32(buckets.length) + 1)) & ~1;
}

function place(buckets: Int32Array, hash: number, entry: number): void {
  let at = firstBucket(buckets, hash);
  while (buckets[at + 1] !== 0) at = (at + 2) & (buckets.length - 1);
  buckets[at] = hash;
  buckets[at + 1] = entry;
}
