import { KEY_WIDTH, MAX_ROWS } from './page.js';
import type { SortedRows } from './sorted-rows.js';

const merged = new Float64Array(MAX_ROWS * KEY_WIDTH);
const incoming = new Float64Array(MAX_ROWS * KEY_WIDTH);

/** A leaf's rows and the rows added to it, in order. */
export class LeafMerge {
  #keptOffset = 0;
  #addedIndex = 0;

  constructor(
    private readonly kept: Float64Array,
    private readonly added: SortedRows,
  ) {}

  /** The next rows, in an array that the next call of any merge overwrites. */
  take(size: number): Float64Array {
    const { kept, added } = this;
    const cells = merged.subarray(0, size * KEY_WIDTH);
    const count = Math.min(size, added.size - this.#addedIndex);
    const isAllNew = this.#keptOffset === kept.length;
    added.copy(this.#addedIndex, count, isAllNew ? cells : incoming);
    this.#addedIndex += isAllNew ? count : this.#merge(count * KEY_WIDTH, cells);
    return cells;
  }

  /** Fills the cells, and tells how many of the incoming rows went in. */
  #merge(incomingLength: number, cells: Float64Array): number {
    const { kept } = this;
    let keptOffset = this.#keptOffset;
    let incomingOffset = 0;
    for (let offset = 0; offset < cells.length; ) {
      const isIncomingNext =
        incomingOffset < incomingLength && (keptOffset === kept.length || precedes(incomingOffset, kept, keptOffset));
      const end = offset + KEY_WIDTH;
      if (isIncomingNext) while (offset < end) cells[offset++] = incoming[incomingOffset++];
      else while (offset < end) cells[offset++] = kept[keptOffset++];
    }
    this.#keptOffset = keptOffset;
    return incomingOffset / KEY_WIDTH;
  }
}

function precedes(incomingOffset: number, kept: Float64Array, keptOffset: number): boolean {
  let position = 0;
  while (position < KEY_WIDTH - 1 && incoming[incomingOffset + position] === kept[keptOffset + position]) position++;
  return incoming[incomingOffset + position] < kept[keptOffset + position];
}
