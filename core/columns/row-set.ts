import type { Budget } from '../runtime/budget.js';
import type { Column, TermId } from '../terms/term-id.js';
import { rowsWhere } from './columns.js';
import { RowTable } from './row-table.js';

/** 32 MB, which covers some 16 million terms. */
const MAX_BITS = 2 ** 28;
/** A smaller set is not worth a bitmap, whose size depends on the ids and not on their number. */
const MIN_SIZE_FOR_BITMAP = 2048;

/** A set of rows, which reports which of the added rows are new. */
type RowSet = Pick<RowTable, 'size' | 'addNew' | 'release'>;

export function rowSet(width: number, budget: Budget): RowSet {
  return width === 1 ? new IdSet(budget) : new RowTable(width, budget);
}

/** Stores number their terms densely, so most ids fit in a bitmap, which stays in the processor's cache. */
class IdSet {
  size = 0;
  #usesBitmap = false;
  #bitmap = new Uint8Array(0);
  readonly #table: RowTable;

  constructor(private readonly budget: Budget) {
    this.#table = new RowTable(1, budget);
  }

  addNew(columns: readonly Column[], size: number): Uint32Array {
    if (!this.#usesBitmap && this.size + size > MIN_SIZE_FOR_BITMAP) {
      this.#usesBitmap = true;
      for (const id of this.#table.column(0)) this.#mark(id);
    }
    const [ids] = columns;
    const fresh = this.#usesBitmap
      ? rowsWhere(size, (row) => this.#mark(ids[row]) ?? this.#table.size === this.#table.add(columns, row))
      : this.#table.addNew(columns, size);
    this.size += fresh.length;
    return fresh;
  }

  release(): void {
    this.budget.release(this.#bitmap.length);
    this.#table.release();
  }

  /** Sets the id's bit, and returns whether it is new; `undefined` if the id is too large for the bitmap. */
  #mark(id: TermId): boolean | undefined {
    const bit = id < 0 ? 1 - 2 * id : 2 * id;
    if (bit >= MAX_BITS) return undefined;
    const index = bit >>> 3;
    if (index >= this.#bitmap.length) this.#grow(index);
    const before = this.#bitmap[index];
    this.#bitmap[index] = before | (1 << (bit & 7));
    return this.#bitmap[index] !== before;
  }

  #grow(index: number): void {
    const length = Math.min(2 * index + 1, MAX_BITS / 8);
    this.budget.reserve(length - this.#bitmap.length);
    const bitmap = new Uint8Array(length);
    bitmap.set(this.#bitmap);
    this.#bitmap = bitmap;
  }
}
