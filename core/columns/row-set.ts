import type { Budget } from '../runtime/budget.js';
import type { Column, TermId } from '../terms/term-id.js';
import { allRows } from './all-rows.js';
import { rowsWhere } from './columns.js';
import { RowTable } from './row-table.js';

/** 32 MB, which covers some 16 million terms. */
const MAX_BITS = 2 ** 28;
/** A smaller set is not worth a bitmap, whose size depends on the ids and not on their number. */
const MIN_SIZE_FOR_BITMAP = 2048;
/** Moving more than some 4 million ids into the bitmap would hold up other requests. */
const MAX_ASCENDING_BATCHES = 1024;

/** A set of rows, which reports which of the added rows are new. */
type RowSet = Pick<RowTable, 'size' | 'addNew' | 'release'>;

export function rowSet(width: number, budget: Budget): RowSet {
  return width === 1 ? new IdSet(budget) : new RowTable(width, budget);
}

/**
 * Ids that come in ascending order, as those of a tally do, are all new, and need only be kept in case the order ends.
 * After that most fit in a bitmap, which stays in the processor's cache, since stores number their terms densely.
 */
class IdSet {
  size = 0;
  #ascending: Column[] | undefined = [];
  #usesBitmap = false;
  #bitmap = new Uint8Array(0);
  readonly #table: RowTable;

  constructor(private readonly budget: Budget) {
    this.#table = new RowTable(1, budget);
  }

  addNew(columns: readonly Column[], size: number): Uint32Array {
    const ascending = this.#ascending;
    if (ascending) {
      const ids = columns[0].subarray(0, size);
      const last = ascending.at(-1)?.at(-1) ?? Number.NEGATIVE_INFINITY;
      const hasRoom = ascending.length < MAX_ASCENDING_BATCHES;
      if (hasRoom && size > 0 && ascendsFrom(last, ids)) return this.#append(ascending, ids);
      this.#forgetOrder();
      for (const part of ascending) this.#insert(part, part.length);
    }
    return this.#insert(columns[0], size);
  }

  release(): void {
    this.#forgetOrder();
    this.budget.release(this.#bitmap.length);
    this.#table.release();
  }

  #append(ascending: Column[], ids: Column): Uint32Array {
    this.budget.reserve(ids.byteLength);
    // A short column may lie in a slab, all of which it would keep alive.
    ascending.push(ids.length < MIN_SIZE_FOR_BITMAP ? ids.slice() : ids);
    this.size += ids.length;
    return allRows(ids.length);
  }

  #forgetOrder(): void {
    if (!this.#ascending) return;
    this.budget.release(this.size * Float64Array.BYTES_PER_ELEMENT);
    this.#ascending = undefined;
    this.size = 0;
  }

  #insert(ids: Column, size: number): Uint32Array {
    if (!this.#usesBitmap && this.size + size > MIN_SIZE_FOR_BITMAP) {
      this.#usesBitmap = true;
      for (const id of this.#table.column(0)) this.#mark(id);
    }
    const columns = [ids];
    const fresh = this.#usesBitmap
      ? rowsWhere(size, (row) => this.#mark(ids[row]) ?? this.#table.size === this.#table.add(columns, row))
      : this.#table.addNew(columns, size);
    this.size += fresh.length;
    return fresh;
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

function ascendsFrom(last: TermId, ids: Column): boolean {
  if (ids[0] <= last) return false;
  for (let row = 1; row < ids.length; row++) if (ids[row] <= ids[row - 1]) return false;
  return true;
}
