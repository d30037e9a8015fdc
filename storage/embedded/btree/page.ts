import { MAX_VARINT_LENGTH, readDeltas, writeDeltas } from './varints.js';

/**
 * A node of a copy-on-write B+tree. A page never changes and its number is never used again, so a decoded page can be
 * cached across snapshots and across other processes' writes, and a snapshot is no more than its roots' numbers.
 */
export interface Page {
  /** A leaf's rows are statements. A branch has a row for each child: its first statement, its page and its count. */
  readonly isLeaf: boolean;
  /** In row-major order. */
  readonly cells: Float64Array;
}

export interface PageReader {
  page(number: number): Page;
  /** As `page`, but a leaf is not cached, may lack all but its first `columns`, and is valid only until the next call. */
  peek?(number: number, columns: number): Page;
}

export const KEY_WIDTH = 5;
export const BRANCH_WIDTH = 7;
export const CHILD = 5;
export const COUNT = 6;
export const MAX_ROWS = 128;

/** The root of a tree with no rows. */
export const NO_PAGE = 0;

const HEADER_BYTES = 3;
const scratch = Buffer.alloc(HEADER_BYTES + MAX_ROWS * BRANCH_WIDTH * MAX_VARINT_LENGTH);

function widthOf(page: Page): number {
  return page.isLeaf ? KEY_WIDTH : BRANCH_WIDTH;
}

/** A byte each for the width, the rows and the set of constant columns; then the columns, a constant one as one value. */
export function encodePage(page: Page, allocate: (length: number) => Buffer = Buffer.allocUnsafe): Buffer {
  const { cells } = page;
  const width = widthOf(page);
  let constants = 0;
  let offset = HEADER_BYTES;
  for (let column = 0; column < width; column++) {
    const constant = isConstant(cells, column, width);
    if (constant) constants |= 1 << column;
    offset = writeDeltas(scratch, offset, cells, column, constant ? cells.length : width);
  }
  scratch[0] = width;
  scratch[1] = cells.length / width;
  scratch[2] = constants;
  const bytes = allocate(offset);
  scratch.copy(bytes, 0, 0, offset);
  return bytes;
}

export function encoded(page: Page | Buffer): Buffer {
  return Buffer.isBuffer(page) ? page : encodePage(page);
}

/** Given `scratchCells`, a leaf is decoded into that array, which saves an allocation, and only its first `leafColumns`. */
export function decodePage(bytes: Uint8Array, scratchCells?: Float64Array, leafColumns = KEY_WIDTH): Page {
  const width = bytes[0];
  const length = bytes[1] * width;
  const cells = scratchCells && width === KEY_WIDTH ? scratchCells.subarray(0, length) : new Float64Array(length);
  const columns = width === KEY_WIDTH ? leafColumns : width;
  let offset = HEADER_BYTES;
  for (let column = 0; column < columns; column++) {
    const constant = (bytes[2] & (1 << column)) !== 0;
    offset = readDeltas(bytes, offset, cells, column, constant ? cells.length : width);
    if (constant) for (let cell = column + width; cell < cells.length; cell += width) cells[cell] = cells[column];
  }
  return { isLeaf: width === KEY_WIDTH, cells };
}

/** Negative, zero or positive, as the row at `offset` sorts against the first `length` values of the key. */
export function compareRow(cells: Float64Array, offset: number, key: Float64Array, length: number): number {
  for (let index = 0; index < length; index++) {
    const difference = cells[offset + index] - key[index];
    if (difference !== 0) return difference;
  }
  return 0;
}

/** The offset of the first row that does not sort before the key. */
export function lowerBound(cells: Float64Array, width: number, key: Float64Array, length: number): number {
  return bisect(cells, width, key, length, 0, (cells.length / width) | 0);
}

/** As `lowerBound`, where the rows before `offset` are known to sort before the key, and the answer is likely near. */
export function lowerBoundFrom(
  cells: Float64Array,
  width: number,
  key: Float64Array,
  length: number,
  offset: number,
): number {
  const rows = (cells.length / width) | 0;
  let low = (offset / width) | 0;
  let high = low;
  for (let stride = 1; high < rows && compareRow(cells, high * width, key, length) < 0; stride *= 3) {
    low = high + 1;
    high += stride;
  }
  return bisect(cells, width, key, length, low, Math.min(high, rows));
}

function bisect(
  cells: Float64Array,
  width: number,
  key: Float64Array,
  length: number,
  from: number,
  to: number,
): number {
  let low = from;
  let high = to;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareRow(cells, middle * width, key, length) < 0) low = middle + 1;
    else high = middle;
  }
  return low * width;
}

function isConstant(cells: Float64Array, column: number, width: number): boolean {
  for (let cell = column + width; cell < cells.length; cell += width) if (cells[cell] !== cells[column]) return false;
  return true;
}
