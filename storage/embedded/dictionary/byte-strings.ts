import { randomInt } from 'node:crypto';

export const NOT_FOUND = -1;

/** Random, so that nobody can tell which hashes share a bucket. */
const MULTIPLIER = randomInt(2 ** 31) * 2 + 1;
const CELL_BYTES = Int32Array.BYTES_PER_ELEMENT;
const MIN_SLAB_CELLS = 2 ** 4;
/** An address is the number of a slab, and this many bits for a cell in it. A longer string has a slab to itself. */
const CELL_BITS = 18;
const CELL_MASK = 2 ** CELL_BITS - 1;
/** The cells of a string: its number, its length in bytes, and then the bytes. */
const [NUMBER, LENGTH, HEADER_CELLS] = [0, 1, 2];

/** A byte string to look for, which can be read four bytes at a time. Write `bytes`, call `end`, and set `hash`. */
export class ByteKey {
  readonly bytes: Buffer;
  readonly cells: Int32Array;
  length = 0;
  /** A signed 32-bit integer. */
  hash = 0;

  constructor(maxLength: number) {
    this.cells = new Int32Array(cellsFor(maxLength) + 1);
    this.bytes = Buffer.from(this.cells.buffer);
  }

  end(length: number): void {
    const { bytes } = this;
    this.length = length;
    bytes[length] = bytes[length + 1] = bytes[length + 2] = 0;
  }
}

/**
 * A set of byte strings, numbered as they are added. They lie outside the heap, where millions of them cost the garbage
 * collector nothing.
 */
export class ByteStrings {
  #size = 0;
  readonly #slabs: Int32Array[] = [];
  /** The same memory, made when it is first read as bytes. */
  readonly #slabBytes: Buffer[] = [];
  #usedOfLastSlab = 0;
  /** By number. */
  #addresses = new Int32Array(4);
  /** Open addressing. A bucket is a string's hash, and its address plus one. */
  #buckets = new Int32Array(16);

  get size(): number {
    return this.#size;
  }

  numberOf({ cells, length, hash }: ByteKey): number {
    const buckets = this.#buckets;
    const count = cellsFor(length);
    for (let at = firstBucket(buckets, hash); buckets[at + 1] !== 0; at = (at + 2) & (buckets.length - 1)) {
      if (buckets[at] !== hash) continue;
      const address = buckets[at + 1] - 1;
      const slab = this.#slabs[address >>> CELL_BITS];
      const start = address & CELL_MASK;
      if (slab[start + LENGTH] !== length) continue;
      let cell = 0;
      while (cell < count && slab[start + HEADER_CELLS + cell] === cells[cell]) cell++;
      if (cell === count) return slab[start + NUMBER];
    }
    return NOT_FOUND;
  }

  /** The string must not be in the set yet. */
  add({ cells, length, hash }: ByteKey): number {
    const count = cellsFor(length);
    const slab = this.#slabWithRoom(HEADER_CELLS + count);
    const start = this.#usedOfLastSlab;
    slab[start + NUMBER] = this.#size;
    slab[start + LENGTH] = length;
    for (let cell = 0; cell < count; cell++) slab[start + HEADER_CELLS + cell] = cells[cell];
    this.#usedOfLastSlab += HEADER_CELLS + count;

    if (this.#size === this.#addresses.length) this.#resize(this.#size * (this.#size < 2 ** 14 ? 4 : 2));
    const address = ((this.#slabs.length - 1) << CELL_BITS) | start;
    this.#addresses[this.#size] = address;
    place(this.#buckets, hash, address + 1);
    return this.#size++;
  }

  bytesOf(number: number): Buffer {
    const address = this.#addresses[number];
    const index = address >>> CELL_BITS;
    const start = ((address & CELL_MASK) + HEADER_CELLS) * CELL_BYTES;
    this.#slabBytes[index] ??= Buffer.from(this.#slabs[index].buffer);
    return this.#slabBytes[index].subarray(start, start + this.#slabs[index][(address & CELL_MASK) + LENGTH]);
  }

  /** Forgets the strings from this number on, of which there must be one. */
  truncate(size: number): void {
    const address = this.#addresses[size];
    this.#size = size;
    this.#slabs.length = (address >>> CELL_BITS) + 1;
    this.#slabBytes.length = 0;
    this.#usedOfLastSlab = address & CELL_MASK;
    this.#resize(this.#addresses.length, address >>> 0);
  }

  #slabWithRoom(cells: number): Int32Array {
    const last = this.#slabs.at(-1);
    const used = this.#usedOfLastSlab;
    if (last && used + cells <= last.length && used <= CELL_MASK) return last;
    const slab = new Int32Array(Math.max(cells, Math.min(2 ** CELL_BITS, MIN_SLAB_CELLS * 4 ** this.#slabs.length)));
    this.#slabs.push(slab);
    this.#usedOfLastSlab = 0;
    return slab;
  }

  #resize(capacity: number, endAddress = 2 ** 32): void {
    const [addresses, buckets] = [this.#addresses, this.#buckets];
    this.#addresses = new Int32Array(capacity);
    this.#addresses.set(addresses);
    this.#buckets = new Int32Array(capacity * 4);
    for (let at = 0; at < buckets.length; at += 2) {
      const entry = buckets[at + 1];
      if (entry !== 0 && entry >>> 0 <= endAddress) place(this.#buckets, buckets[at], entry);
    }
  }
}

function cellsFor(length: number): number {
  return (length + CELL_BYTES - 1) >>> 2;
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
