import type { IncomingMessage, ServerResponse } from 'node:http';
import { KgsqlError } from '../../core/runtime/errors.js';

/** How long the client of a stopped request has to read the rest of its response. */
const GRACE_MS = 1000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The clock of one request, and the means to stop it. */
export class RequestContext {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  readonly startedAt = performance.now();
  #cancelStop: (() => void) | undefined;

  stop(reason: KgsqlError): void {
    this.#controller.abort(reason);
  }

  /** Stops the request at a time in milliseconds since 1970, unless `end` comes first. */
  stopAt(time: number, reason: () => KgsqlError): void {
    this.#cancelStop = callAt(time, () => this.stop(reason()));
  }

  end(): void {
    this.#cancelStop?.();
  }

  /** Waits for `work`, which never fails, or until the request is stopped. */
  unlessStopped(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        this.signal.removeEventListener('abort', finish);
        resolve();
      };
      this.signal.addEventListener('abort', finish);
      if (this.signal.aborted) finish();
      void work.then(finish);
    });
  }
}

/** Also stops the request when its client goes away, and cuts off a client that does not read once it is stopped. */
export class HttpRequestContext extends RequestContext {
  /** Resolves when the response has been sent, or the connection has closed. */
  readonly closed: Promise<void>;

  constructor(
    request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    super();
    this.closed = new Promise((resolve) => {
      const close = (): void => {
        if (!response.writableEnded) this.stop(new KgsqlError('CANCELLED', 'The client went away.'));
        request.socket.off('close', close);
        resolve();
      };
      response.once('close', close);
      // The response to a pipelined request or an upgrade has no socket, and is not told when the connection closes.
      if (!response.socket) request.socket.setMaxListeners(0).once('close', close);
    });
  }

  override stop(reason: KgsqlError): void {
    if (this.signal.aborted) return;
    super.stop(reason);
    const cutOff = setInterval(() => this.response.writableLength > 0 && this.response.destroy(), GRACE_MS);
    void this.closed.then(() => clearInterval(cutOff));
  }
}

/** Calls back at a time in milliseconds since 1970, however far off, unless the returned function is called first. */
export function callAt(time: number, callback: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (): void => {
    timer = setTimeout(
      () => (Date.now() >= time ? callback() : wait()),
      Math.min(time - Date.now(), MAX_TIMER_MS),
    ).unref();
  };
  wait();
  return () => clearTimeout(timer);
}
