import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Logger } from 'pino';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { ServiceRequest } from '../http/exchange.js';
import { INTERNAL_ERROR } from '../http/failure.js';
import type { Metrics } from './metrics.js';

export const DEFAULT_SLOW_QUERY_MS = 1000;

const MAX_LOGGED_COMMAND_LENGTH = 2000;
const POLLED_ROUTES = new Set(['health', 'metrics']);

export interface RequestSummary {
  /** The route's name in the metrics. */
  readonly route: string;
  readonly method: string | undefined;
  readonly path: string;
  readonly status: number;
}

/** Gives each request an id, and records how it went in the log and the metrics. */
export class RequestLog {
  readonly #idPrefix = randomBytes(4).toString('hex');
  #requestCount = 0;

  constructor(
    private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly slowMilliseconds = DEFAULT_SLOW_QUERY_MS,
  ) {}

  /** A proxy's own id is kept, so that one id finds the request in both logs. */
  idFor({ headers }: IncomingMessage): string {
    const given = headers['x-request-id'];
    return typeof given === 'string' && /^[\w.:=-]{1,128}$/.test(given)
      ? given
      : `${this.#idPrefix}-${++this.#requestCount}`;
  }

  /** Returns the error's code. Internal errors and store failures are logged in full. */
  recordError(requestId: string, error: unknown): string {
    const code = error instanceof KgsqlError ? error.code : INTERNAL_ERROR;
    if (code === INTERNAL_ERROR) this.logger.error({ requestId, err: error }, 'internal error');
    if (code === 'STORE_UNAVAILABLE') this.logger.warn({ requestId, err: error }, 'store unavailable');
    return code;
  }

  /** The query string and the headers are left out, as they may hold a token. */
  recordEnd(request: ServiceRequest, { route, method, path, status }: RequestSummary, elapsed: number): void {
    const { id: requestId, command, errorCode: code, isLongLived } = request;
    this.metrics.requests.inc({ route, status });
    if (code) this.metrics.errors.inc({ code });
    if (!isLongLived) this.metrics.durations.observe({ route }, elapsed / 1000);

    const milliseconds = Math.round(elapsed * 10) / 10;
    const entry = { requestId, method, path, status, milliseconds, code };
    if (command && !isLongLived && elapsed >= this.slowMilliseconds) {
      this.logger.warn({ ...entry, command: command().slice(0, MAX_LOGGED_COMMAND_LENGTH) }, 'slow query');
    } else if (POLLED_ROUTES.has(route)) this.logger.debug(entry, 'request');
    else this.logger.info(entry, 'request');
  }
}
