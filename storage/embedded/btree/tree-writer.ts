import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import { LeafMerge } from './leaf-merge.js';
import { ORDER_NAMES, type OrderName } from './orders.js';
import { BRANCH_WIDTH, CHILD, KEY_WIDTH, MAX_ROWS, NO_PAGE, type Page } from './page.js';
import { type SortedRows, sortInEveryOrder } from './sorted-rows.js';
import { type Roots, rowsUnder } from './tree.js';

export interface PageWriter {
  /** Copies the page, and gives its number. */
  addPage(page: Page): number;
  /** Marks the page as replaced, and returns its contents. The next call may overwrite the cells of a leaf. */
  retirePage(number: number): Page;
}

const EMPTY_LEAF: Page = { isLeaf: true, cells: new Float64Array(0) };

/** A small write copies dozens of branches, and growing a new builder for each costs more than the copying. */
const spareBuilders: ColumnBuilder[] = [];
const MAX_SPARE_CELLS = 2 * MAX_ROWS * BRANCH_WIDTH;

/** Merges sorted changes into a tree by copying the pages that they touch. It serves bulk loads too. */
export class TreeWriter {
  constructor(
    private readonly pages: PageWriter,
    private readonly budget: Budget,
  ) {}

  /** Changes a set of statements in each of its orders, and returns the new roots. */
  async rewriteOrders(
    roots: Roots<OrderName>,
    removed: StatementColumns,
    added: StatementColumns,
  ): Promise<Roots<OrderName>> {
    const sortedRemoved = await sortInEveryOrder(removed, this.budget);
    const sortedAdded = await sortInEveryOrder(added, this.budget);
    const rewritten = { ...roots };
    for (const order of ORDER_NAMES)
      rewritten[order] = await this.rewrite(roots[order], sortedRemoved[order], sortedAdded[order]);
    return rewritten;
  }

  /** Gives the new root. */
  async rewrite(root: number, removed: SortedRows, added: SortedRows): Promise<number> {
    if (removed.size + added.size === 0) return root;
    let level = new ColumnBuilder();
    await this.#rewritePage(root, removed, added, level);
    while (level.size > BRANCH_WIDTH) {
      const children = level.column();
      level = new ColumnBuilder();
      this.#addBranches(children, level);
    }
    return level.at(CHILD) ?? NO_PAGE;
  }

  /** Appends to `parent` a branch row for each of the pages that replace this one. */
  async #rewritePage(number: number, removed: SortedRows, added: SortedRows, parent: ColumnBuilder): Promise<void> {
    const { isLeaf, cells } = number === NO_PAGE ? EMPTY_LEAF : this.pages.retirePage(number);
    if (this.budget.shouldPause()) await this.budget.pause();
    if (isLeaf) return this.#rewriteLeaf(cells, removed, added, parent);

    const children = spareBuilders.pop() ?? new ColumnBuilder();
    let untouchedFrom = 0;
    for (let offset = 0, removedFrom = 0, addedFrom = 0; offset < cells.length; offset += BRANCH_WIDTH) {
      const next = offset + BRANCH_WIDTH;
      const removedTo = next === cells.length ? removed.size : removed.lowerBound(removedFrom, cells, next);
      const addedTo = next === cells.length ? added.size : added.lowerBound(addedFrom, cells, next);
      if (removedTo === removedFrom && addedTo === addedFrom) continue;
      children.append(cells.subarray(untouchedFrom, offset));
      const child = cells[offset + CHILD];
      await this.#rewritePage(child, removed.slice(removedFrom, removedTo), added.slice(addedFrom, addedTo), children);
      [untouchedFrom, removedFrom, addedFrom] = [next, removedTo, addedTo];
    }
    children.append(cells.subarray(untouchedFrom));
    this.#addBranches(children.column(), parent);
    if (children.size > MAX_SPARE_CELLS) return;
    children.size = 0;
    spareBuilders.push(children);
  }

  async #rewriteLeaf(old: Float64Array, removed: SortedRows, added: SortedRows, parent: ColumnBuilder): Promise<void> {
    const kept = removed.size === 0 ? old : without(old, removed);
    const merge = new LeafMerge(kept, added);
    for (const size of pageSizes(kept.length / KEY_WIDTH + added.size)) {
      if (this.budget.shouldPause()) await this.budget.pause();
      this.#addPage({ isLeaf: true, cells: merge.take(size) }, parent);
    }
  }

  #addBranches(children: Float64Array, parent: ColumnBuilder): void {
    let offset = 0;
    for (const size of pageSizes(children.length / BRANCH_WIDTH)) {
      this.#addPage({ isLeaf: false, cells: children.subarray(offset, offset + size * BRANCH_WIDTH) }, parent);
      offset += size * BRANCH_WIDTH;
    }
  }

  #addPage(page: Page, parent: ColumnBuilder): void {
    for (let position = 0; position < KEY_WIDTH; position++) parent.push(page.cells[position]);
    parent.push(this.pages.addPage(page));
    parent.push(rowsUnder(page));
  }
}

/** As few pages as hold the rows, evenly filled. */
function pageSizes(rows: number): number[] {
  const pages = Math.ceil(rows / MAX_ROWS);
  const sizes: number[] = [];
  for (let page = 0; page < pages; page++) sizes.push(Math.floor((rows + page) / pages));
  return sizes;
}

function without(cells: Float64Array, removed: SortedRows): Float64Array {
  const kept = new Float64Array(cells.length);
  let length = 0;
  let removedIndex = 0;
  for (let offset = 0; offset < cells.length; offset += KEY_WIDTH) {
    if (removedIndex < removed.size && removed.compare(removedIndex, cells, offset) === 0) removedIndex++;
    else for (let position = 0; position < KEY_WIDTH; position++) kept[length++] = cells[offset + position];
  }
  if (removedIndex < removed.size) throw new Error('A statement to be removed is not in the store.');
  return kept.subarray(0, length);
}
