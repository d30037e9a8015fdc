import { BRANCH_WIDTH, CHILD, COUNT, compareRow, KEY_WIDTH, lowerBound, NO_PAGE, type PageReader } from './page.js';
import { keyOf, successorOf, type Tree } from './tree.js';

/** Consecutive rows, from `cells[start]` up to `cells[end]`. Use them at once: the next read overwrites the cells. */
export interface Stretch {
  readonly cells: Float64Array;
  readonly start: number;
  readonly end: number;
  /** How many rows of the tree each of these stands for. */
  readonly times: number;
}

/**
 * Reads the rows that start with the prefix, for a caller that needs only their first `columns` values. The others are
 * not decoded, and a subtree whose rows all agree in those values is not read: it comes as one row, with its count.
 * Leaves do not enter the page cache, so a long scan does not push out the pages that look-ups use.
 */
export function* scanRange({ pages, root }: Tree, prefix: readonly number[], columns: number): Generator<Stretch> {
  if (root === NO_PAGE) return;
  const low = keyOf(prefix);
  const high = keyOf(prefix.length === 0 ? [Number.POSITIVE_INFINITY] : successorOf(prefix));
  yield* scanPage({ pages, low, high, columns }, root);
}

interface Scan {
  readonly pages: PageReader;
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** At least as many as `low` and `high` have. */
  readonly columns: number;
}

function* scanPage(scan: Scan, number: number): Generator<Stretch> {
  const { pages, low, high, columns } = scan;
  const { isLeaf, cells } = pages.peek?.(number, columns) ?? pages.page(number);
  const width = isLeaf ? KEY_WIDTH : BRANCH_WIDTH;
  const start = lowerBound(cells, width, low, low.length);
  const end = lowerBound(cells, width, high, high.length);
  if (isLeaf) return yield { cells, start, end, times: 1 };

  // The child before `start` begins before the range, but may reach into it.
  for (let child = Math.max(0, start - width); child < end; child += width) {
    const next = child + width;
    const isUniform = next < end && compareRow(cells, child, cells.subarray(next), columns) === 0;
    if (isUniform) yield { cells, start: child, end: child + KEY_WIDTH, times: cells[child + COUNT] };
    else yield* scanPage(scan, cells[child + CHILD]);
  }
}
