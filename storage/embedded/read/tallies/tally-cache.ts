import { LRUCache } from 'lru-cache';
import type { Budget } from '../../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../../core/runtime/memory.js';
import { RangeStamp } from '../flat/range-stamp.js';
import { type StatementTrees, treeOf } from '../version.js';
import type { TallyRange } from './range.js';
import { newSubtotalCache } from './range-reader.js';
import { type Counts, Tally } from './tally.js';

/** An entry is an id and a count, and takes 16 bytes. */
const MAX_ENTRIES = scaledToMemory(10_000_000);
/** A probe of a tree takes as long as reading this many statements into a tally. */
const STATEMENTS_PER_PROBE = 16;

/** What is known of one range, for as long as its statements stay the same. */
export class CachedRange {
  tally: Tally | undefined;
  /** What probing the tree has cost, in statements read. */
  #spent = 0;
  /** Set while one request collects the tally, so that others need not hold copies, and for good if it is too large. */
  #isClaimed = false;

  constructor(
    readonly stamp: RangeStamp,
    private readonly onKept: (size: number) => void,
  ) {}

  noteProbes(probes: number, matches: number): void {
    this.#spent += probes * STATEMENTS_PER_PROBE + matches;
  }

  /** Whether probing has cost as much as reading the tally would. */
  get isWorthReading(): boolean {
    return !this.tally && !this.#isClaimed && this.#spent >= this.stamp.statements;
  }

  /** Passes on the counts that are read from the tree, and keeps them if the caller takes them all. */
  async *keeping(counts: AsyncIterable<Counts>, budget: Budget): AsyncGenerator<Counts> {
    if (this.#isClaimed) return yield* counts;
    this.#isClaimed = true;
    // If this request runs out of time, the next ones go back to probing.
    this.#spent = 0;
    const parts: Counts[] = [];
    let size = 0;
    try {
      for await (const part of counts) {
        size += part.ids.length;
        if (size < MAX_ENTRIES) parts.push(part);
        else parts.length = 0;
        yield part;
      }
      if (size >= MAX_ENTRIES) return;
      this.tally = await Tally.of(parts, budget);
      this.onKept(size);
    } finally {
      this.#isClaimed = size >= MAX_ENTRIES;
    }
  }
}

/** The tallies that were used last. They are indexes: each is of one range of a tree, whichever query asked for it. */
export class TallyCache {
  readonly subtotals = newSubtotalCache();
  readonly #ranges = new LRUCache<string, CachedRange>({ max: 4096, maxSize: MAX_ENTRIES });

  /** The trees must be of committed pages alone. */
  of(trees: StatementTrees, { order, prefix, graph, distinct }: TallyRange): CachedRange {
    const key = `${order} ${prefix} ${graph} ${distinct}`;
    const tree = treeOf(trees, order);
    const known = this.#ranges.get(key);
    if (known?.stamp.holdsFor(tree)) return known;
    const range: CachedRange = new CachedRange(new RangeStamp(tree, prefix), (size) => {
      // The cache takes a new size only with a new value.
      this.#ranges.delete(key);
      this.#ranges.set(key, range, { size: size + 1 });
    });
    this.#ranges.set(key, range, { size: 1 });
    return range;
  }
}
