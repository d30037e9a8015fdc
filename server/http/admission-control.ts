import { KgsqlError } from '../../core/runtime/errors.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import { accountOf, MemoryPool, shortOfMemory } from '../../core/runtime/memory-pool.js';
import { MemoryGauge, POOL_BYTES } from '../monitoring/memory.js';
import type { RequestContext } from './request-context.js';

/** How often deadlines and memory are looked at while any request is in progress. */
const PATROL_MS = 20;
/** Memory outside the pool is not traced to its request, but one that has run for less than this cannot be holding much. */
const YOUNG_MS = 100;

/** Holds all requests to the limits on their number, their time and the memory that they use together. */
export class AdmissionControl {
  readonly #requests = new Set<RequestContext>();
  readonly #uncounted = new Set<RequestContext>();
  readonly #subscriptions = new Set<RequestContext>();
  readonly #pool = new MemoryPool(POOL_BYTES);
  readonly #gauge = new MemoryGauge();
  #patrol: NodeJS.Timeout | undefined;
  #drained: Promise<void> | undefined;
  #onLeave: (() => void) | undefined;

  constructor(private readonly limits: Limits) {}

  get requests(): number {
    return this.#requests.size;
  }

  get subscriptions(): number {
    return this.#subscriptions.size;
  }

  get isDraining(): boolean {
    return this.#drained !== undefined;
  }

  /** A request that is not counted gets in however busy the service is, and keeps no other out. */
  admit(visit: RequestContext, isCounted: boolean): void {
    if (this.isDraining) throw shuttingDown();
    const { maxRequests } = this.limits;
    if (isCounted && this.#requests.size >= maxRequests) throw limitExceeded('maxRequests', maxRequests);
    (isCounted ? this.#requests : this.#uncounted).add(visit);
    this.#pool.open(visit.signal);
    this.#patrol ??= setInterval(() => this.#inspect(), PATROL_MS).unref();
  }

  subscribe(visit: RequestContext): void {
    this.#requests.delete(visit);
    this.#subscriptions.add(visit);
    accountOf(visit.signal)?.close();
    if (this.isDraining) visit.stop(shuttingDown());
  }

  leave(visit: RequestContext): void {
    this.#requests.delete(visit);
    this.#uncounted.delete(visit);
    this.#subscriptions.delete(visit);
    accountOf(visit.signal)?.close();
    this.#onLeave?.();
  }

  /** Admits nobody more, ends the subscriptions and waits for the other requests. */
  drain(): Promise<void> {
    this.#drained ??= new Promise((resolve) => {
      this.#onLeave = () => this.requests + this.#uncounted.size + this.subscriptions === 0 && resolve();
      for (const visit of this.#subscriptions) visit.stop(shuttingDown());
      this.#onLeave();
    });
    return this.#drained;
  }

  #inspect(): void {
    const isShort = this.#gauge.isShort();
    const visits = [...this.#requests, ...this.#uncounted];
    if (visits.length === 0) {
      clearInterval(this.#patrol);
      this.#patrol = undefined;
      return;
    }
    const now = performance.now();
    const { timeout } = this.limits;
    for (const visit of visits) {
      const age = now - visit.startedAt;
      if (age >= timeout) visit.stop(limitExceeded('timeout', timeout));
      else if (isShort && age > YOUNG_MS) visit.stop(shortOfMemory());
    }
  }
}

function shuttingDown(): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', 'The service is shutting down.');
}
