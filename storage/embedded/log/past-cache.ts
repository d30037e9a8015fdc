import { LRUCache } from 'lru-cache';
import type { RowTable } from '../../../core/columns/row-table.js';
import { scaledToMemory } from '../../../core/runtime/memory.js';

const MAX_ROWS = scaledToMemory(1_000_000);
/** A look-up in a tree of the log takes about as long as reading this many of its rows into a hash table. */
const ROWS_PER_LOOKUP = 2;

interface Entry {
  lookups: number;
  table?: RowTable;
}

/**
 * Hash tables that answer a question about one past commit, in place of a tree of the log. As with adjacencies, one is
 * built once look-ups have cost as much as building it would. Its key names the tree's root, so it cannot go stale.
 */
export class PastCache {
  readonly #entries = new LRUCache<string, Entry>({ max: 64, maxSize: MAX_ROWS });

  /** The table, if it is worth having by now. `rows` is the size of the tree. */
  async find(
    key: string,
    rows: number,
    lookups: number,
    build: () => Promise<RowTable>,
  ): Promise<RowTable | undefined> {
    const entry = this.#entries.get(key) ?? { lookups: 0 };
    if (entry.table || rows > MAX_ROWS) return entry.table;
    entry.lookups += lookups;
    this.#entries.set(key, entry, { size: 1 });
    if (entry.lookups * ROWS_PER_LOOKUP < rows) return undefined;
    entry.lookups = 0;
    const table = await build();
    this.#entries.set(key, { lookups: 0, table }, { size: table.size + 1 });
    return table;
  }
}
