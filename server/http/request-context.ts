import type { IncomingMessage, ServerResponse } from 'node:http';
import { KgsqlError } from '../../core/runtime/errors.js';

/** How long the client of a stopped request has to read the rest of its answer. */
const GRACE_MS = 1000;

/** One request, from its arrival until its work has stopped and its answer has gone. */
export class RequestContext {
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
    const cutOff = setInterval(() => this.response.writableLength > 0 && this.response.destroy(), GRACE_MS);
    void this.closed.then(() => clearInterval(cutOff));
  }
}
