import type { IncomingMessage, ServerResponse } from 'node:http';
import { Budget } from '../../core/runtime/budget.js';
import type { Limits } from '../../core/runtime/limits.js';

/** A request as a route sees it. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly id: string;
  readonly path: string;
  /** The address's query string, without its `?`. */
  readonly search: string;
  readonly limits: Limits;
  /** To be handed to the engine. The signal aborts on a timeout and when the client goes away. */
  readonly options: { readonly signal: AbortSignal; readOnly: boolean };
  /** What was asked, for the slow-query log. */
  command?: () => string;
  errorCode?: string | undefined;
  isSubscription?: boolean;
  /** Records an error that the route answers by itself. One that it throws is recorded anyway. */
  report(error: unknown): void;
  /** Declares the answer a subscription, which has no timeout and does not count as a request in progress. */
  subscribe(): void;
}

export type Route = (exchange: Exchange) => Promise<void> | void;

/** A budget for a route's own work on the request, which ends when the request does. */
export function budgetFor({ limits, options }: Exchange): Budget {
  return new Budget(limits, options.signal);
}

/** The address that the client used, up to the service's own paths. */
export function baseUrlOf({ request }: Exchange): string {
  const { host = 'localhost', 'x-forwarded-proto': forwarded } = request.headers;
  const scheme = forwarded === 'https' || 'encrypted' in request.socket ? 'https' : 'http';
  // Express and Connect take the mount path off `url`, and keep the whole in `originalUrl`.
  const { url = '', originalUrl = url } = request as IncomingMessage & { originalUrl?: string };
  return `${scheme}://${host}${originalUrl.endsWith(url) ? originalUrl.slice(0, -url.length) : ''}`;
}
