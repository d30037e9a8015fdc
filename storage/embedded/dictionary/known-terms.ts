import { randomInt } from 'node:crypto';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';

/** Random, so that nobody can tell which hashes share a bucket. */
const MULTIPLIER = randomInt(2 ** 31) * 2 + 1;

/**
 * The ids of the terms that a pending state has interned, found by the `hashTerm` that the caller has already computed.
 * A `Map` would hash each term a second time. With a `RowTable`, a large import takes a few per cent longer.
 */
export class KnownTerms {
  readonly #terms: Term[] = [];
  readonly #ids: TermId[] = [];
  /** Open addressing. A bucket is the low half of a term's hash, and its index plus one. */
  #buckets = new Int32Array(16);

  idOf(term: Term, hash: number): TermId | undefined {
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    for (let at = firstBucket(buckets, hash | 0); buckets[at + 1] !== 0; at = (at + 2) & mask) {
      const index = buckets[at + 1] - 1;
      if (buckets[at] === (hash | 0) && this.#terms[index] === term) return this.#ids[index];
    }
    return undefined;
  }

  /** The term must not be known yet. */
  add(term: Term, hash: number, id: TermId): void {
    this.#ids.push(id);
    place(this.#buckets, hash | 0, this.#terms.push(term));
    if (this.#terms.length * 4 > this.#buckets.length) this.#grow();
  }

  #grow(): void {
    const old = this.#buckets;
    this.#buckets = new Int32Array(old.length * (old.length < 2 ** 20 ? 4 : 2));
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) place(this.#buckets, old[at], old[at + 1]);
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
