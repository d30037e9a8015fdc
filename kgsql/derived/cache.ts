// Indexes that are derived from a store, and kept in memory for later requests.
//
// The first request that needs an index builds it, with half of its own time and memory. If that is not enough, the
// request does without, and so do others for a while. An index notes the position in the commit log that it has
// reached. A request at a later position first shows it the statements that were written since, so a write costs the
// index only what it touched. An index that has taken in too many is built again.
//
// Only a source with a `tracker` has such indexes. A view has none, so nothing passes from one reader to another that
// may see less.

import { LRUCache } from 'lru-cache';
import type { Budget } from '../../core/runtime/budget.js';
import { hasCode } from '../../core/runtime/errors.js';
import { scaledToMemory } from '../../core/runtime/memory.js';
import type { Source } from '../../storage/source.js';
import {
  type ChangeTracker,
  comparePositions,
  type LogPosition,
  type WrittenStatement,
} from '../../storage/tracker.js';

const MAX_BYTES = scaledToMemory(384 * 2 ** 20);
const MAX_INDEXES = 4096;
/** How long an index is done without, after it could not be built, and after others crowded it out. */
const AFTER_FAILURE_MS = 600_000;
const AFTER_EVICTION_MS = 30_000;
/** Taking in a statement from the log costs about as much as building this many entries of an index. */
const ENTRIES_PER_CHANGE = 4;
const MIN_CHANGES = 2000;

export interface Derived {
  /** With room for what it may take in later. */
  readonly bytes: number;
}

/** An index that follows the log. It serves any reader from `builtAt` up to `position`. */
export interface Following extends Derived {
  readonly size: number;
  readonly builtAt: LogPosition;
  position: LogPosition;

  /** Takes in what was written up to `to`, or gives false if it is full. No two calls overlap. */
  absorb(changes: readonly WrittenStatement[], to: LogPosition, source: Source, budget: Budget): Promise<boolean>;
}

type Build<Index> = (budget: Budget) => Promise<Index>;

export class DerivedCache {
  readonly #avoided = new LRUCache<string, true>({ max: MAX_INDEXES, ttl: AFTER_FAILURE_MS });
  readonly #working = new Map<string, Promise<true>>();
  readonly #built = new LRUCache<string, Derived>({
    max: MAX_INDEXES,
    maxSize: MAX_BYTES,
    sizeCalculation: ({ bytes }, key) => Math.ceil(bytes) + key.length,
    disposeAfter: (_, key, reason) => {
      // Indexes that do not fit together would otherwise take turns at being built.
      if (reason === 'evict') this.#avoided.set(key, true, { ttl: AFTER_EVICTION_MS });
      for (const part of [...this.#built.keys()]) if (part.startsWith(partKey(key, ''))) this.#built.delete(part);
    },
  });

  static of({ caches }: ChangeTracker): DerivedCache {
    return caches.get(newCache);
  }

  /** The index of this key, which is built if need be. Gives nothing if it cannot be had within the budget. */
  async obtain<Index extends Derived>(key: string, budget: Budget, build: Build<Index>): Promise<Index | undefined> {
    const built = (): Index | undefined => this.#built.get(key) as Index | undefined;
    const attempt = `${budget.limits.timeout} ${budget.limits.maxMemory} ${key}`;
    const buildOnce = async (): Promise<Index | undefined> => {
      if (built() || this.#avoided.has(key) || this.#avoided.has(attempt)) return built();
      // A request that needs many indexes leaves the rest to later ones, and keeps time to answer without them.
      if (budget.remainingMs < budget.limits.timeout / 2) return undefined;
      const index = await withHalfOf(budget, build);
      if (!index) this.#avoided.set(attempt, true);
      else if (index.bytes > MAX_BYTES / 2) this.#avoided.set(key, true);
      else this.#built.set(key, index);
      return index;
    };
    return built() ?? this.inTurn(key, budget, buildOnce);
  }

  /** Runs `work` once no other request is working on the index. Gives nothing if that takes too long. */
  async inTurn<Value>(key: string, budget: Budget, work: () => Promise<Value>): Promise<Value | undefined> {
    while (this.#working.has(key)) {
      if (!(await withHalfOf(budget, (half) => half.race(this.#working.get(key) as Promise<true>)))) return undefined;
    }
    const working = work();
    const finish = (): true => {
      this.#working.delete(key);
      return true;
    };
    this.#working.set(key, working.then(finish, finish));
    return working;
  }

  /** Also drops the index's parts. */
  drop(key: string, index: Derived): void {
    if (this.#built.peek(key) === index) this.#built.delete(key);
  }
}

const newCache = (): DerivedCache => new DerivedCache();

/** The key of an index that depends on another, and goes when that does. */
export function partKey(whole: string, part: string): string {
  return `${whole}\n${part}`;
}

/** An index that has taken in all that the source sees, if the source may have one and the budget allows it. */
export async function upToDate<Index extends Following>(
  key: string,
  source: Source,
  budget: Budget,
  build: (position: LogPosition, budget: Budget) => Promise<Index>,
): Promise<Index | undefined> {
  const { tracker } = source;
  const position = await tracker?.position();
  if (!tracker || !position) return undefined;
  const cache = DerivedCache.of(tracker);
  const hasReached = (index: Index): boolean => comparePositions(position, index.position) <= 0;
  const catchUp = async (index: Index, half: Budget): Promise<boolean> => {
    if (hasReached(index)) return true;
    const limit = Math.max(MIN_CHANGES, index.size / ENTRIES_PER_CHANGE);
    const changes = await tracker.changesBetween(index.position, position, limit);
    if (!changes || !(await index.absorb(changes, position, source, half))) return false;
    index.position = position;
    return true;
  };
  // One round finds an index stale, and the next builds it again.
  for (let round = 0; round < 2; round++) {
    const index = await cache.obtain(key, budget, (half) => build(position, half));
    if (!index || comparePositions(position, index.builtAt) < 0) return undefined;
    const isCurrent =
      hasReached(index) || (await cache.inTurn(key, budget, () => withHalfOf(budget, (half) => catchUp(index, half))));
    if (isCurrent !== false) return isCurrent && index;
    cache.drop(key, index);
  }
  return undefined;
}

export function later(a: LogPosition, b: LogPosition): LogPosition {
  return comparePositions(a, b) < 0 ? b : a;
}

/** Gives nothing if the work needs more than half of the budget. */
export async function withHalfOf<Value>(budget: Budget, work: Build<Value>): Promise<Value | undefined> {
  const half = budget.half();
  try {
    return await work(half);
  } catch (error) {
    if (!hasCode(error, 'TIMEOUT') && !hasCode(error, 'LIMIT_EXCEEDED')) throw error;
    budget.check();
    return undefined;
  } finally {
    half.releaseAll();
  }
}
