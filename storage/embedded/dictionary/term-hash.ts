// Both hashes are seeded by the store's namespace, and are part of its format.
import type { Term } from '../../../core/terms/term.js';
import { ByteKey } from './byte-strings.js';

const MAX_BYTES_PER_UNIT = 3;
const SCRATCH_BYTES = 2 ** 16;
const scratch = new ByteKey(SCRATCH_BYTES);
const scratchView = new DataView(scratch.cells.buffer);

/**
 * The term in UTF-8, with its hash, until the next term is encoded. The hash takes four bytes at a step, which makes
 * encoding and hashing quicker than hashing the string.
 */
export function encodeTerm(term: Term, seed: number): ByteKey {
  const key = term.length * MAX_BYTES_PER_UNIT <= SCRATCH_BYTES ? scratch : new ByteKey(Buffer.byteLength(term));
  const view = key === scratch ? scratchView : new DataView(key.cells.buffer);
  const length = key.bytes.write(term);
  key.end(length);
  let low = seed;
  let high = length;
  for (let at = 0; at < length; at += 4) {
    low = Math.imul(low ^ view.getInt32(at, true), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
  }
  high = Math.imul(high ^ (high >>> 16), 0x7feb352d);
  key.hash = high ^ (high >>> 15);
  return key;
}

export function seedOf(namespace: string): number {
  let seed = 0x811c9dc5 | 0;
  for (let index = namespace.length - 9; index < namespace.length; index++)
    seed = Math.imul(seed ^ namespace.charCodeAt(index), 0x01000193);
  return seed;
}

/** 48 bits of a term's UTF-16 units: the key of a datatype, and of a term that format 1 stored. */
export function wideHashOf(term: Term, seed: number): number {
  let low = seed;
  let high = 0x1b873593;
  for (let index = 0; index < term.length; index++) {
    low = Math.imul(low ^ term.charCodeAt(index), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b) + 1;
  }
  return (high >>> 16) * 2 ** 32 + (low >>> 0);
}
