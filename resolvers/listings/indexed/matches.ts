import type { Reader } from '../../../kgsql/api.js';
import { withHalfOf } from '../../../kgsql/derived/cache.js';
import type { Members } from '../members.js';
import type { Selection } from '../selection.js';
import { type Indexed, indexOf } from './extent.js';
import { maskOf } from './masks.js';

/** A pass over the index takes as long as the general query does for this share of the members. */
const MIN_MATCHED_SHARE = 1 / 256;

/** The members of a listing, for counting. */
export interface Matches {
  /** The unchanged ones, by their numbers in the extent. */
  readonly mask: Uint8Array;
  /** The others, if there may be any. */
  readonly changed: Selection | undefined;
}

/** Runs `work` with a reader of its own. Gives nothing if the index is not worth using, or the budget is too small. */
export async function withIndex<Value>(
  members: Members,
  work: (indexed: Indexed, reader: Reader) => Promise<Value | undefined>,
): Promise<Value | undefined> {
  const [extent, sizes] = [await members.extent(), await members.sizes()];
  if (!extent || !sizes) return undefined;
  const texts = (await members.texts()) ?? [];
  if (Math.min(sizes.start, ...texts.map(({ count }) => count)) < sizes.extent * MIN_MATCHED_SHARE) return undefined;
  const reader = await members.scope.reader();
  const indexed = await indexOf(extent, sizes.extent, reader);
  return indexed && withHalfOf(reader.budget, async (half) => work(indexed, await reader.fork(half)));
}

/**
 * Any parts of the index must be fetched first. One that a later request built may already show that request's changes,
 * and those members have to count as changed here.
 */
export async function matchesOf(members: Members, indexed: Indexed, reader: Reader): Promise<Matches> {
  const { index } = indexed;
  const mask = await maskOf(members.criteria.constraint, members.words, indexed, reader);
  const items = index.changedAfter(index.builtAt);
  if (items.length === 0) return { mask, changed: undefined };
  for (let member = 0; member < mask.length; member++) mask[member] &= ~index.isChanged[member];
  return { mask, changed: await members.among(items, reader) };
}
