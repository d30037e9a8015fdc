import { BRANCH_WIDTH, CHILD, COUNT, compareRow, KEY_WIDTH, lowerBound, NO_PAGE, type PageReader } from './page.js';
import { keyOf, successorOf, type Tree } from './tree.js';

/** Rows of a leaf, from `cells[start]` up to `cells[end]`. Use them at once: the next read overwrites the cells. */
export interface Stretch {
  readonly cells: Float64Array;
  readonly start: number;
  readonly end: number;
}

/** A subtree that was not read. */
export interface Subtree {
  readonly page: number;
  readonly rows: number;
  /** It starts with the values that all the rows share. */
  readonly firstRow: Float64Array;
}

interface Scan {
  readonly pages: PageReader;
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly columns: number;
  readonly shared: number;
}

/**
 * Reads the rows that start with the prefix, and decodes only their first `columns` values. A subtree whose rows all
 * share their first `shared` values is given unread. Both numbers are at least the prefix's length. Leaves do not enter
 * the page cache, so a long scan does not push out the pages that look-ups use.
 */
export function* scanRange(
  { pages, root }: Tree,
  prefix: readonly number[],
  columns: number,
  shared: number,
): Generator<Stretch | Subtree> {
  if (root === NO_PAGE) return;
  const low = keyOf(prefix);
  const high = keyOf(prefix.length === 0 ? [Number.POSITIVE_INFINITY] : successorOf(prefix));
  yield* scanPage({ pages, low, high, columns: Math.max(1, columns), shared }, root);
}

/** The leaves with all the rows that start with the prefix. No two rows are alike, so no subtree is left unread. */
export function scanLeaves(tree: Tree, prefix: readonly number[]): Generator<Stretch> {
  return scanRange(tree, prefix, KEY_WIDTH, KEY_WIDTH) as Generator<Stretch>;
}

function* scanPage(scan: Scan, number: number): Generator<Stretch | Subtree> {
  const { pages, low, high, columns, shared } = scan;
  const { isLeaf, cells } = pages.peek?.(number, columns) ?? pages.page(number);
  const width = isLeaf ? KEY_WIDTH : BRANCH_WIDTH;
  const start = lowerBound(cells, width, low, low.length);
  const end = lowerBound(cells, width, high, high.length);
  if (isLeaf) return yield { cells, start, end };

  // The child before `start` begins before the range, but may reach into it.
  for (let child = Math.max(0, start - width); child < end; child += width) {
    const firstRow = cells.subarray(child);
    const next = child + width;
    const page = cells[child + CHILD];
    if (next < end && compareRow(cells, next, firstRow, shared) === 0)
      yield { page, rows: cells[child + COUNT], firstRow };
    else yield* scanPage(scan, page);
  }
}
