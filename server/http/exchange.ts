import type { IncomingMessage, ServerResponse } from 'node:http';
import { Budget } from '../../core/runtime/budget.js';
import type { Limits } from '../../core/runtime/limits.js';
import type { Caller } from '../../kgsql/access/rules/rule.js';

/** An HTTP request, or one operation on a WebSocket. */
export interface ServiceRequest {
  readonly id: string;
  readonly limits: Limits;
  /** To be handed to the engine. The signal aborts on a timeout and when the client goes away. */
  readonly options: {
    readonly signal: AbortSignal;
    readOnly: boolean;
    seesPast: boolean;
    author?: string | undefined;
    caller?: Caller;
  };
  /** When its token expires, in milliseconds since 1970. A subscription ends then. */
  expiresAt?: number | undefined;
  /** What was asked, for the slow-query log. */
  command?: () => string;
  errorCode?: string | undefined;
  /** Whether it has become a subscription or a WebSocket, whose duration says nothing about speed. */
  isLongLived?: boolean;
  /** Records an error that the route sends to the client itself. One that it throws is recorded anyway. */
  report(error: unknown): void;
  /** Makes it a subscription, which has no timeout and does not count as a request in progress. */
  subscribe(): void;
  /** Makes it a WebSocket, likewise. */
  holdOpen(): void;
}

/** An HTTP request and its response, as a route sees them. */
export interface Exchange extends ServiceRequest {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly path: string;
  /** The URL's query string, without its `?`. */
  readonly search: string;
}

export type Route = (exchange: Exchange) => Promise<void> | void;

/** A budget for a route's own work on the request, which ends when the request does. */
export function budgetFor({ limits, options }: ServiceRequest): Budget {
  return new Budget(limits, options.signal);
}

/** The URL at which the client reached the service, including any path that it is mounted at. */
export function baseUrlOf({ request }: Exchange): string {
  const { host = 'localhost', 'x-forwarded-proto': forwarded } = request.headers;
  const scheme = forwarded === 'https' || 'encrypted' in request.socket ? 'https' : 'http';
  // Express and Connect take the mount path off `url`, and keep the whole in `originalUrl`.
  const { url = '', originalUrl = url } = request as IncomingMessage & { originalUrl?: string };
  return `${scheme}://${host}${originalUrl.endsWith(url) ? originalUrl.slice(0, -url.length) : ''}`;
}
