// A page without sorting all the members. Candidates come in batches, roughly in the listing's order: from a derived
// order, or for a search by the length of their texts. The general query tests and sorts each batch, so it alone
// decides what a row is and what its cursor says. The walk ends once a full page lies before all that is still to come.
// If too few candidates pass, it gives up while it has cost only a fraction of sorting all the members.

import type { Reader } from '../../../kgsql/api.js';
import { withHalfOf } from '../../../kgsql/derived/cache.js';
import { compareKeys, itemOf, type KeyRange, type Keys, readKeys, type Sorting } from '../keyset.js';
import type { Members } from '../members.js';
import { byRank } from './by-rank.js';
import { type Indexed, indexOf } from './extent.js';
import { applyFilter, type ValueFilter, valueFiltersOf } from './masks.js';
import { type Batch, isLocal, type MemberOrder, orderOf } from './member-order.js';

/** A walk may test one candidate for this many rows that the general query would read. */
const ROWS_PER_CANDIDATE = 8;
/** It may always test this many pages' worth. */
const MIN_PAGES = 8;
const MAX_BATCH_SIZE = 4096;
/** From batches of this size, it pays to test a filter on a predicate's values first. */
const MIN_MASKED_BATCH = 128;

interface Candidates {
  /** How many there are in all, and how many rows the general query would read at least. */
  readonly size: number;
  readonly rows: number;
  next(count: number): Promise<Batch>;
}

/** The rows of a page, unless sorting all the members is likely to be quicker. */
export async function walkPage(members: Members, sorting: Sorting, range: KeyRange): Promise<Keys[] | undefined> {
  const reader = await members.scope.reader();
  const [sizes, texts] = [await members.sizes(), await members.texts()];
  if (!sizes || (members.words && !texts) || !isLocal(sorting)) return undefined;
  const counts = texts?.map(({ count }) => count) ?? [];
  const allTexts = counts.reduce((sum, count) => sum + count, 0);
  const matches = Math.min(sizes.matches, ...counts);
  const isByRank = texts && sorting.columns.length === 0;
  // One candidate in `size / matches` passes, if those are spread evenly.
  const size = isByRank ? allTexts : sizes.extent;
  if (matches < 2 * range.limit || matches * matches < range.limit * size) return undefined;

  // Without a walk, a search reads all its texts, or else tests each node that the filter leaves.
  const rows = texts ? Math.min(allTexts, sizes.start * ROWS_PER_CANDIDATE) : sizes.start;
  const extent = isByRank ? undefined : await members.extent();
  const indexed = extent && (await indexOf(extent, sizes.extent, reader));
  return withHalfOf(reader.budget, async (half) => {
    const own = await reader.fork(half);
    if (isByRank) {
      const next = byRank(texts, range, { snapshot: reader.snapshot, budget: half });
      return next && walk({ size, rows, next }, members, sorting, range, own);
    }
    const order = indexed && (await orderOf(indexed, sorting, own));
    return (
      order && walk({ size, rows, next: inOrder(order, indexed, members, range, own) }, members, sorting, range, own)
    );
  });
}

async function walk(
  candidates: Candidates,
  members: Members,
  sorting: Sorting,
  range: KeyRange,
  reader: Reader,
): Promise<Keys[] | undefined> {
  const { limit } = range;
  const direction = range.descending ? -1 : 1;
  const compare = (a: Keys, b: Keys): number => compareKeys(a, b, sorting) * direction;
  let page: Keys[] = [];
  for (let tested = 0, count = limit; ; ) {
    const { items, bound } = await candidates.next(Math.min(count, Math.max(limit, MAX_BATCH_SIZE)));
    // The more candidates have passed, the more members there are for the general query to sort.
    const rows = Math.max(candidates.rows, (candidates.size * page.length) / Math.max(1, tested));
    tested += items.length;
    if (tested > MIN_PAGES * (limit + MIN_PAGES) + rows / ROWS_PER_CANDIDATE) return undefined;
    if (items.length > 0) {
      const [found] = await readKeys(await members.among(items, reader), sorting, range, reader);
      page = page.length === 0 ? found : merged(page, found, compare).slice(0, limit);
    }
    if (!bound || (page.length === limit && compare(page[limit - 1], bound) < 0)) return page;
    // Half as many again as the rate so far calls for.
    const missing = limit - page.filter((keys) => compare(keys, bound) < 0).length;
    count = Math.max(
      limit,
      Math.min(4 * Math.max(count, tested), Math.ceil((1.5 * tested * missing) / (limit - missing + 1))),
    );
  }
}

/** An item may be in several batches. */
function merged(a: readonly Keys[], b: readonly Keys[], compare: (a: Keys, b: Keys) => number): Keys[] {
  const known = new Set(a.map(itemOf));
  return [...a, ...b.filter((keys) => !known.has(itemOf(keys)))].sort(compare);
}

function inOrder(
  order: MemberOrder,
  indexed: Indexed,
  { criteria }: Members,
  { after, descending, limit }: KeyRange,
  reader: Reader,
): Candidates['next'] {
  let from = after;
  let [mask, waiting]: [Uint8Array?, ValueFilter[]?] = [];
  return async (wanted) => {
    let count = wanted;
    if (wanted > Math.max(limit, MIN_MASKED_BATCH)) {
      waiting ??= (await valueFiltersOf(criteria.constraint, indexed)).filters;
      const due = waiting.filter(({ values }) => values <= wanted * ROWS_PER_CANDIDATE);
      waiting = waiting.filter((filter) => !due.includes(filter));
      for (const filter of due) {
        mask ??= new Uint8Array(indexed.index.size).fill(1);
        if (await applyFilter(mask, filter, indexed, reader)) count = limit;
      }
    }
    const batch = order.batch({ from, descending, count, mask }, indexed);
    from = batch.bound;
    return batch;
  };
}
