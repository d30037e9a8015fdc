// A block holds the short terms among 32 consecutive serial numbers. Neighbours mostly share a namespace or a datatype,
// so a term may take its start and its end from an earlier one that is stored whole. Any term is thus read without the
// others. A block starts with four bytes for each number, and the terms' own bytes follow:
//
//   own length, the index of the whole term, the length of the shared start, the length of the shared end
//
// A term that is in no block has an entry of its own. Blocks never change, so a commit makes one only if it issues all
// 32 numbers.
import type { Term } from '../../../core/terms/term.js';
import type { ByteKey } from './byte-strings.js';

export const BLOCK_TERMS = 32;
/** Two blocks fit in one of LMDB's pages. A larger one would take a page to itself. */
const MAX_BLOCK_BYTES = 4000;

const MAX_TERM_BYTES = 255;
/** A term that shares less is stored whole, for later ones to share with. */
const MIN_SHARED_BYTES = 8;
const [OWN, BASE, START, END, FIELDS] = [0, 1, 2, 3, 4];
const HEADER_BYTES = BLOCK_TERMS * FIELDS;

const EMPTY_BLOCK = Buffer.alloc(HEADER_BYTES);
const assembled = Buffer.alloc(MAX_TERM_BYTES);

/** A block lies in the table of terms, just before those that it leaves out. */
export function blockKeyOf(serial: number): number {
  return serial - (serial % BLOCK_TERMS) - 0.5;
}

/** The term, unless the block leaves it out. */
function termInBlock(block: Buffer, serial: number): Term | undefined {
  const at = (serial % BLOCK_TERMS) * FIELDS;
  const own = block[at + OWN];
  const start = block[at + START];
  const end = block[at + END];
  const offset = offsetOf(block, at);
  if (start + end === 0) return own === 0 ? undefined : (block.toString(undefined, offset, offset + own) as Term);

  const baseAt = block[at + BASE] * FIELDS;
  const baseOffset = offsetOf(block, baseAt);
  const endOffset = baseOffset + block[baseAt + OWN] - end;
  for (let index = 0; index < start; index++) assembled[index] = block[baseOffset + index];
  for (let index = 0; index < own; index++) assembled[start + index] = block[offset + index];
  for (let index = 0; index < end; index++) assembled[start + own + index] = block[endOffset + index];
  return assembled.toString(undefined, 0, start + own + end) as Term;
}

function offsetOf(block: Buffer, header: number): number {
  let offset = HEADER_BYTES;
  for (let at = OWN; at < header; at += FIELDS) offset += block[at];
  return offset;
}

/** Builds one block after another. */
export class BlockBuilder {
  readonly #block = Buffer.alloc(MAX_BLOCK_BYTES);
  #length = HEADER_BYTES;
  readonly #wholeTerms: { readonly index: number; readonly offset: number; readonly length: number }[] = [];

  /** Tells whether the term fits. Serial numbers must ascend. */
  add(serial: number, { bytes, length }: ByteKey): boolean {
    if (length === 0 || length > MAX_TERM_BYTES) return false;
    const block = this.#block;
    let base = 0;
    let bestStart = 0;
    let bestEnd = 0;
    for (const whole of this.#wholeTerms) {
      const most = Math.min(length, whole.length);
      const last = whole.offset + whole.length - 1;
      let start = 0;
      while (start < most && bytes[start] === block[whole.offset + start]) start++;
      let end = 0;
      while (start + end < most && bytes[length - 1 - end] === block[last - end]) end++;
      if (start + end < MIN_SHARED_BYTES || start + end <= bestStart + bestEnd) continue;
      base = whole.index;
      bestStart = start;
      bestEnd = end;
    }

    const own = length - bestStart - bestEnd;
    const offset = this.#length;
    if (offset + own > MAX_BLOCK_BYTES) return false;
    const index = serial % BLOCK_TERMS;
    if (own === length) this.#wholeTerms.push({ index, offset, length });
    block[index * FIELDS + OWN] = own;
    block[index * FIELDS + BASE] = base;
    block[index * FIELDS + START] = bestStart;
    block[index * FIELDS + END] = bestEnd;
    for (let at = 0; at < own; at++) block[offset + at] = bytes[bestStart + at];
    this.#length += own;
    return true;
  }

  /** The block, unless no term is in it. */
  take(): Buffer | undefined {
    if (this.#length === HEADER_BYTES) return undefined;
    const block = Buffer.from(this.#block.subarray(0, this.#length));
    this.#block.fill(0, 0, HEADER_BYTES);
    this.#length = HEADER_BYTES;
    this.#wholeTerms.length = 0;
    return block;
  }
}

const CACHED_BLOCKS = 64;

/** The blocks that were just read twice, since terms are mostly read near each other. */
export class BlockCache {
  readonly #slots = Array.from({ length: CACHED_BLOCKS }, () => ({
    key: 0,
    block: Buffer.alloc(MAX_BLOCK_BYTES),
    missedKey: 0,
  }));

  /** The term, if it is in a block. Its number must have been committed. `read` may reuse its buffer. */
  termAt(serial: number, read: (key: number) => Buffer | undefined): Term | undefined {
    const slot = this.#slots[Math.floor(serial / BLOCK_TERMS) % CACHED_BLOCKS];
    const key = blockKeyOf(serial);
    if (slot.key === key) return termInBlock(slot.block, serial);
    const block = read(key) ?? EMPTY_BLOCK;
    if (slot.missedKey === key) {
      slot.block.set(block.subarray(0, block.length));
      slot.key = key;
    }
    slot.missedKey = key;
    return termInBlock(block, serial);
  }
}
