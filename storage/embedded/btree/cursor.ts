import {
  BRANCH_WIDTH,
  CHILD,
  compareRow,
  KEY_WIDTH,
  lowerBound,
  lowerBoundFrom,
  NO_PAGE,
  type PageReader,
} from './page.js';

const NO_CELLS: Float64Array = new Float64Array(0);
const AFTER_EVERY_ROW = Float64Array.of(Number.POSITIVE_INFINITY);

/** A position in a tree. The current row starts at `cells[offset]`; past either end, `cells` is empty. */
export class Cursor {
  cells = NO_CELLS;
  offset = 0;
  /** The path from the root to the current leaf. */
  readonly #branches: Float64Array[] = [];
  readonly #branchOffsets: number[] = [];
  #height = 0;

  constructor(
    private readonly pages: PageReader,
    private readonly root: number,
  ) {}

  /** Moves to the first row that does not sort before the first `length` values of the key. */
  seek(key: Float64Array, length: number): void {
    // Sorted probes land at or soon after the last one, so the search starts there, and climbs only as far as it must.
    const { cells, offset } = this;
    if (offset > 0 && compareRow(cells, offset - KEY_WIDTH, key, length) < 0) {
      this.offset = lowerBoundFrom(cells, KEY_WIDTH, key, length, offset);
      if (this.offset < cells.length) return;
    }
    if (this.root === NO_PAGE) return;
    if (!spans(cells, KEY_WIDTH, key, length)) {
      let depth = Math.max(0, this.#height - 1);
      while (depth > 0 && !spans(this.#branches[depth], BRANCH_WIDTH, key, length)) depth--;
      this.#descend(depth, key, length);
    }
    this.offset = lowerBound(this.cells, KEY_WIDTH, key, length);
    if (this.offset === this.cells.length) this.nextLeaf();
  }

  /** Moves to the last row that sorts before the first `length` values of the key. */
  seekBefore(key: Float64Array, length: number): void {
    if (this.root === NO_PAGE) return;
    if (!spans(this.cells, KEY_WIDTH, key, length)) this.#descend(0, key, length);
    this.offset = lowerBound(this.cells, KEY_WIDTH, key, length);
    this.previous();
  }

  /** Whether there is a current row, and it starts with the first `length` values of the key. */
  isAt(key: Float64Array, length: number): boolean {
    return this.cells.length > 0 && compareRow(this.cells, this.offset, key, length) === 0;
  }

  next(): void {
    this.offset += KEY_WIDTH;
    if (this.offset === this.cells.length) this.nextLeaf();
  }

  previous(): void {
    if (this.offset === 0) this.#previousLeaf();
    else this.offset -= KEY_WIDTH;
  }

  nextLeaf(): void {
    let depth = this.#height - 1;
    while (depth >= 0 && this.#branchOffsets[depth] + BRANCH_WIDTH === this.#branches[depth].length) depth--;
    this.offset = 0;
    if (depth < 0) {
      this.cells = NO_CELLS;
      return;
    }
    this.#branchOffsets[depth] += BRANCH_WIDTH;
    this.#descend(depth + 1, NO_CELLS, 0);
  }

  #previousLeaf(): void {
    let depth = this.#height - 1;
    while (depth >= 0 && this.#branchOffsets[depth] === 0) depth--;
    if (depth < 0) {
      this.cells = NO_CELLS;
      return;
    }
    this.#branchOffsets[depth] -= BRANCH_WIDTH;
    this.#descend(depth + 1, AFTER_EVERY_ROW, 1);
    this.offset = this.cells.length - KEY_WIDTH;
  }

  /** Rebuilds the path from the page at depth `from` down to the key's leaf. */
  #descend(from: number, key: Float64Array, length: number): void {
    for (let depth = from; ; depth++) {
      const number = depth === 0 ? this.root : this.#branches[depth - 1][this.#branchOffsets[depth - 1] + CHILD];
      const { isLeaf, cells } = this.pages.page(number);
      if (isLeaf) {
        this.cells = cells;
        this.#height = depth;
        return;
      }
      this.#branches[depth] = cells;
      this.#branchOffsets[depth] = Math.max(0, lowerBound(cells, BRANCH_WIDTH, key, length) - BRANCH_WIDTH);
    }
  }
}

/** Whether the key sorts after the page's first row, and not after its last. */
function spans(cells: Float64Array, width: number, key: Float64Array, length: number): boolean {
  return (
    cells.length > 0 &&
    compareRow(cells, cells.length - width, key, length) >= 0 &&
    compareRow(cells, 0, key, length) < 0
  );
}
