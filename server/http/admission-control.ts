import { KgsqlError } from '../../core/runtime/errors.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import { accountOf, MemoryPool, shortOfMemory } from '../../core/runtime/memory-pool.js';
import { MemoryGauge, POOL_BYTES } from '../monitoring/memory.js';
import type { RequestContext } from './request-context.js';

/** How often deadlines and memory are checked while any request is in progress. */
const CHECK_INTERVAL_MS = 20;
/** When memory runs short we cannot tell which request holds it, but one that is younger than this cannot hold much. */
const MIN_AGE_TO_STOP_MS = 100;

/** The limits that hold for all workers together. */
export type SharedLimit = 'maxRequests' | 'maxSubscriptions';

/** A worker publishes its own count before it reads the total, so two cannot both take the last place. */
export interface SharedCounts {
  publish(limit: SharedLimit, count: number): void;
  total(limit: SharedLimit): number;
}

/** Enforces the limits on the number of requests, on their time, and on the memory that they use together. */
export class AdmissionControl {
  readonly #requests = new Set<RequestContext>();
  readonly #uncounted = new Set<RequestContext>();
  readonly #subscriptions = new Set<RequestContext>();
  readonly #sockets = new Set<RequestContext>();
  readonly #all = [this.#requests, this.#uncounted, this.#subscriptions, this.#sockets];
  readonly #pool = new MemoryPool(POOL_BYTES);
  readonly #gauge = new MemoryGauge();
  #timer: NodeJS.Timeout | undefined;
  #drained: Promise<void> | undefined;
  #onLeave: (() => void) | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly shared?: SharedCounts,
  ) {}

  get requests(): number {
    return this.#requests.size;
  }

  get subscriptions(): number {
    return this.#subscriptions.size;
  }

  get sockets(): number {
    return this.#sockets.size;
  }

  get isDraining(): boolean {
    return this.#drained !== undefined;
  }

  /** A request that is not counted is admitted however busy the service is, and takes no other's place. */
  admit(context: RequestContext, isCounted: boolean): void {
    if (this.isDraining) throw shuttingDown();
    if (isCounted && !this.#takePlace('maxRequests', this.#requests))
      throw limitExceeded('maxRequests', this.limits.maxRequests);
    (isCounted ? this.#requests : this.#uncounted).add(context);
    this.#pool.open(context.signal);
    this.#timer ??= setInterval(() => this.#enforceLimits(), CHECK_INTERVAL_MS).unref();
  }

  /** The request has become a subscription: it has no timeout, and gives up its place and its share of the memory. */
  subscribe(context: RequestContext): void {
    accountOf(context.signal)?.close();
    // The resolvers have counted this process's subscriptions, so only those of other workers can leave no place.
    if (!this.shared || this.#takePlace('maxSubscriptions', this.#subscriptions))
      this.#moveTo(this.#subscriptions, context);
    else context.stop(limitExceeded('maxSubscriptions', this.limits.maxSubscriptions));
  }

  /** The request has become a WebSocket: it has no timeout, but is still charged for the messages that it receives. */
  holdOpen(context: RequestContext): void {
    this.#moveTo(this.#sockets, context);
  }

  leave(context: RequestContext): void {
    this.#remove(context);
    accountOf(context.signal)?.close();
    this.#onLeave?.();
  }

  /** Refuses new requests, ends the subscriptions and sockets, and waits for the other requests. */
  drain(): Promise<void> {
    this.#drained ??= new Promise((resolve) => {
      this.#onLeave = () => this.#all.every(({ size }) => size === 0) && resolve();
      for (const context of [...this.#sockets, ...this.#subscriptions]) context.stop(shuttingDown());
      this.#onLeave();
    });
    return this.#drained;
  }

  /** If there is room for one more in the group, the other workers are told that it is taken. */
  #takePlace(limit: SharedLimit, { size }: Set<RequestContext>): boolean {
    this.shared?.publish(limit, size + 1);
    const hasRoom = (this.shared?.total(limit) ?? size + 1) <= this.limits[limit];
    if (!hasRoom) this.shared?.publish(limit, size);
    return hasRoom;
  }

  #remove(context: RequestContext): void {
    if (this.#requests.delete(context)) this.shared?.publish('maxRequests', this.#requests.size);
    if (this.#subscriptions.delete(context)) this.shared?.publish('maxSubscriptions', this.#subscriptions.size);
    this.#uncounted.delete(context);
    this.#sockets.delete(context);
  }

  #moveTo(longLived: Set<RequestContext>, context: RequestContext): void {
    this.#remove(context);
    longLived.add(context);
    if (this.isDraining) context.stop(shuttingDown());
  }

  #enforceLimits(): void {
    const isShort = this.#gauge.isShort();
    const contexts = [...this.#requests, ...this.#uncounted];
    if (contexts.length === 0) {
      clearInterval(this.#timer);
      this.#timer = undefined;
      return;
    }
    const now = performance.now();
    const { timeout } = this.limits;
    for (const context of contexts) {
      const age = now - context.startedAt;
      if (age >= timeout) context.stop(limitExceeded('timeout', timeout));
      else if (isShort && age > MIN_AGE_TO_STOP_MS) context.stop(shortOfMemory());
    }
  }
}

function shuttingDown(): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', 'The service is shutting down.');
}
