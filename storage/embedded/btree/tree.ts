import type { Budget } from '../../../core/runtime/budget.js';
import { Cursor } from './cursor.js';
import { BRANCH_WIDTH, CHILD, COUNT, KEY_WIDTH, lowerBound, NO_PAGE, type Page, type PageReader } from './page.js';

const ROWS_PER_BATCH = 2048;

/** The root page of each of several trees. */
export type Roots<Name extends string> = Readonly<Record<Name, number>>;

export function emptyRoots<Name extends string>(names: readonly Name[]): Roots<Name> {
  return Object.fromEntries(names.map((name) => [name, NO_PAGE])) as Roots<Name>;
}

/** Rows in one order. Branches count their rows, so any range is counted exactly in two descents. */
export class Tree {
  constructor(
    readonly pages: PageReader,
    readonly root: number,
  ) {}

  cursor(): Cursor {
    return new Cursor(this.pages, this.root);
  }

  /** The number of rows that start with the prefix. */
  count(prefix: readonly number[]): number {
    if (this.root === NO_PAGE) return 0;
    if (prefix.length === 0) return rowsUnder(this.pages.page(this.root));
    return this.rank(successorOf(prefix)) - this.rank(prefix);
  }

  /** The number of rows that sort before the prefix. */
  rank(prefix: readonly number[]): number {
    if (this.root === NO_PAGE) return 0;
    const key = keyOf(prefix);
    let rank = 0;
    let page = this.pages.page(this.root);
    while (!page.isLeaf) {
      const offset = Math.max(0, lowerBound(page.cells, BRANCH_WIDTH, key, prefix.length) - BRANCH_WIDTH);
      for (let before = 0; before < offset; before += BRANCH_WIDTH) rank += page.cells[before + COUNT];
      page = this.pages.page(page.cells[offset + CHILD]);
    }
    return rank + lowerBound(page.cells, KEY_WIDTH, key, prefix.length) / KEY_WIDTH;
  }

  /** Changes whenever the rows with the prefix do: a write to them lowers their count, or puts them in a newer page. */
  versionOf(prefix: readonly number[]): string {
    if (prefix.length === 0) return String(this.root);
    const count = this.count(prefix);
    return count === 0 ? '' : `${count} ${this.#newestPage(prefix, this.root)}`;
  }

  rowAt(rank: number): Float64Array {
    let rest = rank;
    let page = this.pages.page(this.root);
    while (!page.isLeaf) {
      let offset = 0;
      for (; rest >= page.cells[offset + COUNT]; offset += BRANCH_WIDTH) rest -= page.cells[offset + COUNT];
      page = this.pages.page(page.cells[offset + CHILD]);
    }
    return page.cells.subarray(rest * KEY_WIDTH, (rest + 1) * KEY_WIDTH);
  }

  /** The first row that starts with the prefix. */
  first(prefix: readonly number[]): Float64Array | undefined {
    const [cursor, key] = [this.cursor(), keyOf(prefix)];
    cursor.seek(key, key.length);
    return cursor.isAt(key, key.length) ? cursor.cells.subarray(cursor.offset, cursor.offset + KEY_WIDTH) : undefined;
  }

  /** The rows that start with the prefix, from the key `start` on. */
  *rows(prefix: readonly number[], start: readonly number[] = prefix): Generator<Float64Array> {
    const [cursor, key] = [this.cursor(), keyOf(prefix)];
    for (cursor.seek(keyOf(start), start.length); cursor.isAt(key, key.length); cursor.next())
      yield cursor.cells.subarray(cursor.offset, cursor.offset + KEY_WIDTH);
  }

  /** All the rows, with pauses between the batches. */
  async *inBatches(budget: Budget): AsyncGenerator<Float64Array[]> {
    let batch: Float64Array[] = [];
    for (const row of this.rows([])) {
      if (batch.push(row) < ROWS_PER_BATCH) continue;
      yield batch;
      batch = [];
      if (budget.shouldPause()) await budget.pause();
    }
    if (batch.length > 0) yield batch;
  }

  /** The different values that follow the prefix, in order, at a seek for each. */
  *valuesAfter(prefix: readonly number[], above = Number.NEGATIVE_INFINITY): Generator<number> {
    const cursor = this.cursor();
    const key = keyOf([...prefix, above + 1]);
    for (;;) {
      cursor.seek(key, key.length);
      if (!cursor.isAt(key, prefix.length)) return;
      const value = cursor.cells[cursor.offset + prefix.length];
      yield value;
      key[prefix.length] = value + 1;
    }
  }

  /** As `valuesAfter`, in descending order. */
  *valuesBefore(prefix: readonly number[], below = Number.POSITIVE_INFINITY): Generator<number> {
    const cursor = this.cursor();
    const key = keyOf([...prefix, below]);
    for (;;) {
      cursor.seekBefore(key, key.length);
      if (!cursor.isAt(key, prefix.length)) return;
      key[prefix.length] = cursor.cells[cursor.offset + prefix.length];
      yield key[prefix.length];
    }
  }

  /** The highest number among the pages that cover the rows with the prefix. */
  #newestPage(prefix: readonly number[], number: number): number {
    const { isLeaf, cells } = this.pages.page(number);
    if (isLeaf) return number;
    const childFor = (key: readonly number[]): number =>
      Math.max(0, lowerBound(cells, BRANCH_WIDTH, keyOf(key), key.length) - BRANCH_WIDTH);
    const first = childFor(prefix);
    const last = childFor(successorOf(prefix));
    let newest = this.#newestPage(prefix, cells[first + CHILD]);
    for (let offset = first + BRANCH_WIDTH; offset < last; offset += BRANCH_WIDTH)
      newest = Math.max(newest, cells[offset + CHILD]);
    return last === first ? newest : Math.max(newest, this.#newestPage(prefix, cells[last + CHILD]));
  }
}

export function keyOf(values: readonly number[]): Float64Array {
  const key = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) key[index] = values[index];
  return key;
}

/** The least key that sorts after all that start with the prefix. */
export function successorOf(prefix: readonly number[]): number[] {
  return prefix.with(-1, prefix[prefix.length - 1] + 1);
}

export function rowsUnder({ isLeaf, cells }: Page): number {
  if (isLeaf) return cells.length / KEY_WIDTH;
  let count = 0;
  for (let offset = 0; offset < cells.length; offset += BRANCH_WIDTH) count += cells[offset + COUNT];
  return count;
}
