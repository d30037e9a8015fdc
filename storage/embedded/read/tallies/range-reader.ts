import { LRUCache } from 'lru-cache';
import type { Budget } from '../../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../../core/runtime/memory.js';
import { BATCH_SIZE } from '../../../source.js';
import { BRANCH_WIDTH, CHILD, MAX_ROWS } from '../../btree/page.js';
import { type Subtree, scanRange } from '../../btree/scan.js';
import { type StatementTrees, treeOf } from '../version.js';
import { type CountingRule, columnsFor, KeyCounter, type Subtotal, Totaller } from './counter.js';
import { statementsIn, type TallyRange } from './range.js';
import type { Counts } from './tally.js';

/** Each takes about 300 bytes. */
const MAX_SUBTOTALS = scaledToMemory(100_000);

/** Subtotals by page and rule. A committed page never changes, so after a write only the new pages are counted again. */
export type SubtotalCache = LRUCache<string, Subtotal>;

export function newSubtotalCache(): SubtotalCache {
  return new LRUCache({ maxSize: MAX_SUBTOTALS, sizeCalculation: () => 1 });
}

/**
 * Counts a range from its tree. Where a whole subtree goes to one count, its rows are not looked at: its branch has
 * their number, and where repeats or other graphs must be left out, its subtotal is worked out once.
 */
export class RangeReader {
  constructor(
    private readonly trees: StatementTrees,
    private readonly subtotals: SubtotalCache | undefined,
    private readonly budget: Budget,
  ) {}

  async total(range: TallyRange): Promise<number> {
    const { order, prefix } = range;
    if (columnsFor(range) === 0) return statementsIn(this.trees, range);
    const totaller = new Totaller(range);
    for (const part of scanRange(treeOf(this.trees, order), prefix, columnsFor(range), prefix.length)) {
      if ('cells' in part) totaller.addRows(part);
      else totaller.addSubtotal(await this.#subtotalOf(part, range));
    }
    return totaller.count;
  }

  /** The range's tally, a batch at a time. */
  async *counts(range: TallyRange): AsyncGenerator<Counts> {
    const { trees, budget } = this;
    const { order, prefix } = range;
    const keyWidth = prefix.length + 1;
    const counter = new KeyCounter(range, prefix.length, Math.min(statementsIn(trees, range), BATCH_SIZE + MAX_ROWS));
    for (const part of scanRange(treeOf(trees, order), prefix, Math.max(keyWidth, columnsFor(range)), keyWidth)) {
      if ('cells' in part) counter.addRows(part);
      else counter.addSubtree(part.firstRow, await this.#subtotalOf(part, range));
      if (counter.size > BATCH_SIZE) yield counter.take(BATCH_SIZE);
      if (budget.shouldPause()) await budget.pause();
    }
    if (counter.size > 0) yield counter.take(counter.size);
  }

  #subtotalOf({ page, rows }: Subtree, rule: CountingRule): Subtotal | Promise<Subtotal> {
    return columnsFor(rule) === 0 ? { count: rows, first: [], last: [] } : this.#ofPage(page, rule, true);
  }

  /** A leaf's subtotal is kept only where it `isAsked` for itself, and not as a part of its branch's. */
  async #ofPage(number: number, rule: CountingRule, isAsked: boolean): Promise<Subtotal> {
    const { trees, budget } = this;
    const key = `${number} ${rule.graph} ${rule.distinct}`;
    const known = this.subtotals?.get(key);
    if (known) return known;
    if (budget.shouldPause()) await budget.pause();
    const { isLeaf, cells } = trees.peek?.(number, columnsFor(rule)) ?? trees.page(number);
    const totaller = new Totaller(rule);
    if (isLeaf) totaller.addRows({ cells, start: 0, end: cells.length });
    for (let child = 0; !isLeaf && child < cells.length; child += BRANCH_WIDTH)
      totaller.addSubtotal(await this.#ofPage(cells[child + CHILD], rule, false));
    const subtotal = totaller.subtotal();
    if (isAsked || !isLeaf) this.subtotals?.set(key, subtotal);
    return subtotal;
  }
}
