import { KgsqlError } from '../../storage/errors.js';
import { type Limits, limitExceeded } from '../../storage/limits.js';
import { isMemoryShort } from './memory.js';
import type { Visit } from './visit.js';

/** How often deadlines and memory are looked at while any request is in progress. */
const PATROL_MS = 20;
/** Memory is not traced to its request, but one that has run for less than this cannot be holding much. */
const YOUNG_MS = 100;

/** Holds all requests to the limits on their number, their time and the memory that they use together. */
export class Traffic {
  readonly #requests = new Set<Visit>();
  readonly #uncounted = new Set<Visit>();
  readonly #subscriptions = new Set<Visit>();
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
  admit(visit: Visit, isCounted: boolean): void {
    if (this.isDraining) throw shuttingDown();
    const { maxRequests } = this.limits;
    if (isCounted && this.#requests.size >= maxRequests) throw limitExceeded('maxRequests', maxRequests);
    (isCounted ? this.#requests : this.#uncounted).add(visit);
    this.#patrol ??= setInterval(() => this.#inspect(), PATROL_MS).unref();
  }

  subscribe(visit: Visit): void {
    this.#requests.delete(visit);
    this.#subscriptions.add(visit);
    if (this.isDraining) visit.stop(shuttingDown());
  }

  leave(visit: Visit): void {
    this.#requests.delete(visit);
    this.#uncounted.delete(visit);
    this.#subscriptions.delete(visit);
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
    const visits = [...this.#requests, ...this.#uncounted];
    if (visits.length === 0) {
      clearInterval(this.#patrol);
      this.#patrol = undefined;
      return;
    }
    const now = performance.now();
    const { timeout } = this.limits;
    const isShort = isMemoryShort();
    for (const visit of visits) {
      const age = now - visit.startedAt;
      if (age >= timeout) visit.stop(limitExceeded('timeout', timeout));
      else if (isShort && age > YOUNG_MS) visit.stop(outOfMemory());
    }
  }
}

function shuttingDown(): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', 'The service is shutting down.');
}

function outOfMemory(): KgsqlError {
  const message = 'The service is short of memory, and stopped this request. --max-memory limits what each may use.';
  return new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'maxMemory', flag: '--max-memory' });
}
