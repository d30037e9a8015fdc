import { setMaxListeners } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { KgsqlError } from './errors.js';
import { DEFAULT_LIMITS, type Limits, limitExceeded } from './limits.js';
import { accountOf, type MemoryAccount } from './memory-pool.js';

/** How long one request may keep the event loop to itself. */
const TIME_SLICE_MS = 4;
/** When many requests are paused, their time slices shrink so that together they take this long. */
const TURN_MS = 16;
const ITEMS_PER_CHUNK = 4096;
const MAX_TIMER_MS = 2 ** 31 - 1;

let paused = 0;

/**
 * The time and memory that one request may use, handed from the route down to the store.
 * Long loops run `if (budget.shouldPause()) await budget.pause()` every millisecond or so.
 */
export class Budget {
  readonly #clock: { sliceEnd: number };
  #deadline: number;
  readonly #account: MemoryAccount | undefined;
  #reservedBytes = 0;

  constructor(
    readonly limits: Limits = DEFAULT_LIMITS,
    private readonly signal?: AbortSignal,
    private readonly parent?: Budget,
  ) {
    const now = performance.now();
    this.#account = parent ? undefined : accountOf(signal);
    this.#clock = parent ? parent.#clock : { sliceEnd: now + TIME_SLICE_MS };
    this.#deadline = parent ? parent.#deadline : now + limits.timeout;
  }

  /** A budget with the same deadline and limits, whose memory can be released together by `releaseAll`. */
  child(): Budget {
    return new Budget(this.limits, this.signal, this);
  }

  /** A child with half of the remaining time and of the memory limit, for work that the request can do without. */
  half(): Budget {
    const half = new Budget({ ...this.limits, maxMemory: this.limits.maxMemory / 2 }, this.signal, this);
    half.#deadline = performance.now() + this.remainingMs / 2;
    return half;
  }

  get remainingMs(): number {
    return Math.max(0, this.#deadline - performance.now());
  }

  /** How long ago the request should have paused. */
  get overdueMs(): number {
    return performance.now() - this.#clock.sliceEnd;
  }

  /** Throws once the request has timed out or been cancelled. */
  check(): void {
    if (this.signal?.aborted || performance.now() >= this.#deadline) throw this.#reasonToStop();
  }

  shouldPause(): boolean {
    return performance.now() >= this.#clock.sliceEnd;
  }

  /** Lets other requests run, then checks that this one is still wanted. */
  async pause(): Promise<void> {
    paused++;
    await nextTurn();
    const slice = Math.min(TIME_SLICE_MS, TURN_MS / paused--);
    this.check();
    this.#clock.sliceEnd = performance.now() + slice;
  }

  /** Calls `work` on consecutive ranges of the items, and pauses between ranges when the time slice is over. */
  async inChunks(items: number, work: (start: number, end: number) => void): Promise<void> {
    for (let start = 0; start < items; start += ITEMS_PER_CHUNK) {
      if (this.shouldPause()) await this.pause();
      work(start, Math.min(items, start + ITEMS_PER_CHUNK));
    }
  }

  /** Waits for work done elsewhere, until the request times out or is cancelled. `abandon` should then stop that work. */
  race<T>(work: Promise<T>, abandon?: () => void): Promise<T> {
    return new Promise((resolve, reject) => {
      const cleanUp = (): void => {
        clearTimeout(timer);
        this.signal?.removeEventListener('abort', stop);
      };
      const stop = (): void => {
        cleanUp();
        reject(this.#reasonToStop());
        abandon?.();
      };
      const timer = setTimeout(stop, Math.min(this.remainingMs, MAX_TIMER_MS));
      work.then(resolve, reject).finally(cleanUp);
      // One request may wait for many things at once, which Node would report as a leak.
      if (this.signal) setMaxListeners(0, this.signal);
      if (this.signal?.aborted) stop();
      else this.signal?.addEventListener('abort', stop);
    });
  }

  /** Accounts for memory that the request is about to hold. */
  reserve(bytes: number): void {
    this.#reservedBytes += bytes;
    this.parent?.reserve(bytes);
    this.#account?.change(bytes);
    if (this.#reservedBytes > this.limits.maxMemory) throw limitExceeded('maxMemory', this.limits.maxMemory);
  }

  release(bytes: number): void {
    this.#reservedBytes -= bytes;
    this.parent?.release(bytes);
    this.#account?.change(-bytes);
  }

  releaseAll(): void {
    this.release(this.#reservedBytes);
  }

  #reasonToStop(): KgsqlError {
    if (!this.signal?.aborted) return limitExceeded('timeout', this.limits.timeout);
    const reason: unknown = this.signal.reason;
    return reason instanceof KgsqlError ? reason : new KgsqlError('CANCELLED', 'The request was cancelled.');
  }
}
