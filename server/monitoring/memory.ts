import { readFileSync } from 'node:fs';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { HEAP_MEMORY, MACHINE_MEMORY } from '../../core/runtime/memory.js';
import { endIdleThreads } from '../../kgsql/background/thread.js';

/** Shares of the heap, and of the machine. What is left over is the collector's room to work. */
const FULL_HEAP = 0.7;
const CROWDED_MACHINE = 0.65;
const FULL_MACHINE = 0.85;
/** The allocator keeps some of what is freed, so a crowded machine is collected again only after this much growth. */
const GROWTH = 0.05;
/** Unless it is urgent, collections that we ask for take at most this share of the time. */
const COLLECTING_SHARE = 0.25;

/** What all requests may hold together, by their own accounts. The rest is for Node, caches, threads and garbage. */
export const POOL_BYTES = Math.min(HEAP_MEMORY * 0.6, MACHINE_MEMORY * 0.25);

/** Notices, when asked every few milliseconds, the memory that no account has. */
export class MemoryGauge {
  #collect: (() => void) | undefined;
  #nextCollection = 0;
  #hasJustCollected = false;
  #shareLeftByCollection = 0;

  /** Garbage is no shortage, so the verdict comes on the call after a collection, when its memory has been freed. */
  isShort(): boolean {
    const share = shareOfMachine();
    const isFull = share > FULL_MACHINE || getHeapStatistics().used_heap_size > HEAP_MEMORY * FULL_HEAP;
    if (this.#hasJustCollected) {
      this.#hasJustCollected = false;
      this.#shareLeftByCollection = share;
      return isFull;
    }
    this.#shareLeftByCollection = Math.min(this.#shareLeftByCollection, share);
    const hasGrown = share > Math.max(CROWDED_MACHINE, this.#shareLeftByCollection + GROWTH);
    const isDue = performance.now() >= this.#nextCollection;
    if (isDue ? isFull || hasGrown : isFull && hasGrown) this.#freeWhatIsUnused();
    return false;
  }

  #freeWhatIsUnused(): void {
    const start = performance.now();
    endIdleThreads();
    this.#collect ??= garbageCollector();
    this.#collect();
    this.#nextCollection = start + (performance.now() - start) / COLLECTING_SHARE;
    this.#hasJustCollected = true;
  }
}

/** Where it matters, it leaves out the store's mapped file, which the system can take back. */
function shareOfMachine(): number {
  const share = process.memoryUsage.rss() / MACHINE_MEMORY;
  if (share < CROWDED_MACHINE) return share;
  const { total_physical_size: heap, external_memory: buffers } = getHeapStatistics();
  return (anonymousBytes() ?? heap + buffers) / MACHINE_MEMORY;
}

/** Of all threads. Only Linux tells. */
function anonymousBytes(): number | undefined {
  try {
    return 1024 * Number(/RssAnon:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]) || undefined;
  } catch {
    return undefined;
  }
}

/** V8 knows nothing of a cap that its heaps share with buffers and with each other. */
function garbageCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc');
}
