// Both hashes are seeded by the store's namespace, and are part of its format.
import type { Term } from '../../../core/terms/term.js';

const MAX_BYTES_PER_UNIT = 3;
const PADDING = 4;
const scratch = Buffer.alloc(2 ** 16);
const scratchView = viewOf(scratch);

/** A term in UTF-8. Its bytes are good until the next term is encoded. */
export interface EncodedTerm {
  readonly bytes: Buffer;
  readonly length: number;
  /** A signed 32-bit integer. */
  readonly hash: number;
}

/** The hash takes four bytes at a step, which makes encoding and hashing quicker than hashing the string. */
export function encodeTerm(term: Term, seed: number): EncodedTerm {
  const fits = term.length * MAX_BYTES_PER_UNIT + PADDING <= scratch.length;
  const bytes = fits ? scratch : Buffer.allocUnsafe(Buffer.byteLength(term) + PADDING);
  const view = fits ? scratchView : viewOf(bytes);
  const length = bytes.write(term);
  view.setInt32(length, 0);
  let low = seed;
  let high = length;
  for (let at = 0; at < length; at += 4) {
    low = Math.imul(low ^ view.getInt32(at, true), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
  }
  high = Math.imul(high ^ (high >>> 16), 0x7feb352d);
  return { bytes, length, hash: high ^ (high >>> 15) };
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

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
