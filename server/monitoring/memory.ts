import { readFileSync } from 'node:fs';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { HEAP_MEMORY, MACHINE_MEMORY } from '../../core/runtime/memory.js';
import { endIdleThreads } from '../../kgsql/background/thread.js';

/** Fractions of the heap and of the machine's memory. The rest is headroom for the garbage collector. */
const FULL_HEAP = 0.7;
const COLLECTION_THRESHOLD = 0.65;
const FULL_MACHINE = 0.85;
/** The allocator keeps some of what is freed, so above the threshold we collect again only after this much growth. */
const GROWTH = 0.05;
/** Unless it is urgent, collections that we ask for take at most this share of the time. */
const MAX_COLLECTION_TIME_SHARE = 0.25;

/** What all requests may hold together, by their own accounts. The rest is for Node, caches, threads and garbage. */
export const POOL_BYTES = Math.min(HEAP_MEMORY * 0.6, MACHINE_MEMORY * 0.25);

/** Detects a shortage caused by memory that no request is charged for. It is polled every few milliseconds. */
export class MemoryGauge {
  #collect: (() => void) | undefined;
  #nextCollection = 0;
  #hasJustCollected = false;
  #shareLeftByCollection = 0;

  /** High usage may be only garbage. So one call forces a collection, and the next reports whether usage is still high. */
  isShort(): boolean {
    const share = shareOfMachine();
    const isFull = share > FULL_MACHINE || getHeapStatistics().used_heap_size > HEAP_MEMORY * FULL_HEAP;
    if (this.#hasJustCollected) {
      this.#hasJustCollected = false;
      this.#shareLeftByCollection = share;
      return isFull;
    }
    this.#shareLeftByCollection = Math.min(this.#shareLeftByCollection, share);
    const hasGrown = share > Math.max(COLLECTION_THRESHOLD, this.#shareLeftByCollection + GROWTH);
    const isDue = performance.now() >= this.#nextCollection;
    if (isDue ? isFull || hasGrown : isFull && hasGrown) this.#freeWhatIsUnused();
    return false;
  }

  #freeWhatIsUnused(): void {
    const start = performance.now();
    endIdleThreads();
    this.#collect ??= garbageCollector();
    this.#collect();
    this.#nextCollection = start + (performance.now() - start) / MAX_COLLECTION_TIME_SHARE;
    this.#hasJustCollected = true;
  }
}

/** Above the threshold, this leaves out the store's memory-mapped file, which the system can reclaim. */
function shareOfMachine(): number {
  const share = process.memoryUsage.rss() / MACHINE_MEMORY;
  if (share < COLLECTION_THRESHOLD) return share;
  const { total_physical_size: heap, external_memory: buffers } = getHeapStatistics();
  return (anonymousBytes() ?? heap + buffers) / MACHINE_MEMORY;
}

/** The memory of all threads that no file backs. Only Linux reports it. */
function anonymousBytes(): number | undefined {
  try {
    return 1024 * Number(/RssAnon:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) || undefined;
  } catch {
    return undefined;
  }
}

/** We must force collections, as V8 does not know that its heaps and buffers share one memory limit. */
function garbageCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
}
