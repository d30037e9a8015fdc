import type { IncomingMessage, ServerResponse } from 'node:http';
import { KgsqlError } from '../../storage/errors.js';
import { type Limits, limitExceeded } from '../../storage/limits.js';
import { isMemoryShort } from './memory.js';

/** How often deadlines and memory are looked at while any request is in progress. */
const PATROL_MS = 20;
/** How long a stopped request has to take in its last words. */
const GRACE_MS = 1000;
const YOUNG_MS = 100;

/** One request, from its arrival until its work has stopped and its answer has gone. */
export class Visit {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly startedAt = performance.now();
  readonly closed: Promise<void>;

  constructor(
    request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    this.closed = new Promise((resolve) => {
      const close = (): void => {
        if (!response.writableEnded) this.stop(new KgsqlError('CANCELLED', 'The client went away.'));
        request.socket.off('close', close);
        resolve();
      };
      response.once('close', close);
      // A pipelined response has no socket yet, and is not told when the connection closes.
      if (!response.socket) request.socket.setMaxListeners(0).once('close', close);
    });
  }

  stop(reason: KgsqlError): void {
    if (this.signal.aborted) return;
    this.#controller.abort(reason);
    const cutOff = setInterval(() => this.response.headersSent && this.response.destroy(), GRACE_MS);
    void this.closed.then(() => clearInterval(cutOff));
  }
}

/** Holds all requests to the limits on their number, their time and the memory that they use together. */
export class Traffic {
  readonly #requests = new Set<Visit>();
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

  /** A probe gets in however busy the service is, so that it is not restarted, or unwatched, for being busy. */
  admit(visit: Visit, isProbe = false): void {
    if (this.isDraining) throw shuttingDown();
    const { maxRequests } = this.limits;
    if (!isProbe && this.#requests.size >= maxRequests) throw limitExceeded('maxRequests', maxRequests);
    this.#requests.add(visit);
    this.#patrol ??= setInterval(() => this.#inspect(), PATROL_MS).unref();
  }

  subscribe(visit: Visit): void {
    this.#requests.delete(visit);
    this.#subscriptions.add(visit);
    if (this.isDraining) visit.stop(shuttingDown());
  }

  leave(visit: Visit): void {
    this.#requests.delete(visit);
    this.#subscriptions.delete(visit);
    this.#onLeave?.();
  }

  /** Admits nobody more, ends the subscriptions and waits for the other requests. */
  drain(): Promise<void> {
    this.#drained ??= new Promise((resolve) => {
      this.#onLeave = () => this.requests + this.subscriptions === 0 && resolve();
      for (const visit of this.#subscriptions) visit.stop(shuttingDown());
      this.#onLeave();
    });
    return this.#drained;
  }

  #inspect(): void {
    if (this.#requests.size === 0) {
      clearInterval(this.#patrol);
      this.#patrol = undefined;
      return;
    }
    const now = performance.now();
    const { timeout } = this.limits;
    const isShort = isMemoryShort();
    for (const visit of this.#requests) {
      const age = now - visit.startedAt;
      if (age >= timeout) visit.stop(limitExceeded('timeout', timeout));
      // Memory is not traced to its request, but one that has barely begun cannot be holding much.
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
