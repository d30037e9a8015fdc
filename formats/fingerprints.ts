/** The parts of a key. `null` is the default graph. */
type Key = readonly (string | null)[];

const ENTRY_SIZE = 3;
const lanes = new Int32Array(2);

/**
 * A map from lists of terms to 32-bit integers that keeps only a 64-bit hash of each key: some 24 bytes an entry,
 * where a `Map` takes hundreds and ends at 16 million. Among ten million keys, the odds that any two are taken for
 * each other are 1 in 370,000.
 */
export class FingerprintMap {
  /** Open addressing. An entry is the two halves of the hash, of which the first is never zero, and the value. */
  #entries = new Int32Array(ENTRY_SIZE * 64);
  #size = 0;

  get size(): number {
    return this.#size;
  }

  get(key: Key): number | undefined {
    if (this.#size === 0) return undefined;
    hash(key);
    return this.getHashed(lanes[0], lanes[1]);
  }

  /** For a caller that has its own 64-bit hashes. */
  getHashed(high: number, low: number): number | undefined {
    const at = this.#find(high || 1, low);
    return this.#isFree(at) ? undefined : this.#entries[at + 2];
  }

  setHashed(high: number, low: number, value: number): void {
    const at = this.#find(high || 1, low);
    const isNew = this.#isFree(at);
    this.#put(at, high || 1, low, value);
    if (isNew && ++this.#size * ENTRY_SIZE > this.#entries.length * 0.7) this.#grow();
  }

  /** Adds the entry unless the key has one, and returns the value that it had. */
  add(key: Key, value: number): number | undefined {
    hash(key);
    const known = this.getHashed(lanes[0], lanes[1]);
    if (known === undefined) this.setHashed(lanes[0], lanes[1], value);
    return known;
  }

  /** Changes the key's entry if it has one, and tells whether it has. */
  replace(key: Key, value: number): boolean {
    hash(key);
    const at = this.#find(lanes[0], lanes[1]);
    if (this.#isFree(at)) return false;
    this.#entries[at + 2] = value;
    return true;
  }

  #find(high: number, low: number): number {
    const entries = this.#entries;
    const mask = entries.length / ENTRY_SIZE - 1;
    for (let slot = low & mask; ; slot = (slot + 1) & mask) {
      const at = slot * ENTRY_SIZE;
      if ((entries[at] === high && entries[at + 1] === low) || this.#isFree(at)) return at;
    }
  }

  #isFree(at: number): boolean {
    return (this.#entries[at] | this.#entries[at + 1]) === 0;
  }

  #put(at: number, high: number, low: number, value: number): void {
    this.#entries[at] = high;
    this.#entries[at + 1] = low;
    this.#entries[at + 2] = value;
  }

  #grow(): void {
    const old = this.#entries;
    this.#entries = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += ENTRY_SIZE) {
      if ((old[at] | old[at + 1]) !== 0) this.#put(this.#find(old[at], old[at + 1]), old[at], old[at + 1], old[at + 2]);
    }
  }
}

/** A 32-bit hash, which fits in a `FingerprintMap` as a value. */
export function checksumOf(key: Key): number {
  hash(key);
  return lanes[0];
}

/** The two halves of a 64-bit hash. */
export function fingerprintOf(key: Key): [high: number, low: number] {
  hash(key);
  return [lanes[0], lanes[1]];
}

function hash(key: Key): void {
  let high = 0x6a09e667;
  let low = 0x3c6ef372;
  for (const part of key) {
    const text = part ?? '';
    for (let index = 0; index < text.length; index++) {
      const unit = text.charCodeAt(index);
      high = Math.imul(high ^ unit, 0x9e3779b1);
      high ^= high >>> 15;
      low = Math.imul(low ^ unit, 0x85ebca77);
      low ^= low >>> 13;
    }
    high = scramble(high + text.length);
    low = scramble(low ^ high);
  }
  lanes[0] = high || 1;
  lanes[1] = low;
}

/** Spreads each bit of a 32-bit integer over the others. */
export function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  return mixed ^ (mixed >>> 15);
}
