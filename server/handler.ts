import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { once } from '../core/runtime/collections.js';
import { KgsqlError } from '../core/runtime/errors.js';
import type { Engine } from '../kgsql/api.js';
import { createSchema } from '../schema/schema.js';
import { hostGuard } from './access/hosts.js';
import { answerPreflight, originGuard } from './access/origins.js';
import { tokenGuard } from './access/tokens.js';
import type { SchemaProvider } from './graphql/route.js';
import { AdmissionControl } from './http/admission-control.js';
import type { Exchange } from './http/exchange.js';
import { sendFailure } from './http/failure.js';
import { RequestContext } from './http/request-context.js';
import { Metrics } from './monitoring/metrics.js';
import { RequestLog } from './monitoring/request-log.js';
import { createRouter, type Destination } from './router.js';

export interface HandlerOptions {
  readonly logger: Logger;
  /** Tokens that may read and write. With a token of either kind, every request for data needs one. */
  readonly tokens?: readonly string[] | undefined;
  readonly readTokens?: readonly string[] | undefined;
  readonly readOnly?: boolean | undefined;
  /** Origins whose pages may use the service, besides its own and localhost's. */
  readonly cors?: readonly string[] | undefined;
  /** Names that the service goes by, besides localhost's. */
  readonly allowHosts?: readonly string[] | undefined;
  /** The milliseconds from which a query is logged as slow. */
  readonly slowQuery?: number | undefined;
  /** The schema at `/graphql`, if it is not the standard one. */
  readonly schema?: SchemaProvider | undefined;
}

export interface Handler {
  handle(request: IncomingMessage, response: ServerResponse): void;
  /** Refuses new requests, ends subscriptions and waits for the requests in progress. */
  drain(): Promise<void>;
}

/** The one path that every request takes, whatever its route: access, limits, the route, errors, the log. */
export function createHandler(engine: Engine, options: HandlerOptions): Handler {
  const { tokens = [], readTokens = [], allowHosts = [] } = options;
  // A page that rebinds its name still has no token, so a service with tokens may go by any name.
  const checkHost = hostGuard(tokens.length + readTokens.length > 0 && allowHosts.length === 0 ? 'any' : allowHosts);
  const checkOrigin = originGuard(options.cors ?? []);
  const permissionOf = tokenGuard(tokens, readTokens);
  const traffic = new AdmissionControl(engine.limits);
  const metrics = new Metrics(traffic);
  const journal = new RequestLog(options.logger, metrics, options.slowQuery);
  const destinationOf = createRouter(engine, metrics, options.schema ?? once(async () => createSchema(engine)));

  function open(request: IncomingMessage, response: ServerResponse, visit: RequestContext): Exchange {
    const { url = '/' } = request;
    const mark = url.indexOf('?');
    const exchange: Exchange = {
      request,
      response,
      id: journal.idFor(request),
      path: mark < 0 ? url : url.slice(0, mark),
      search: mark < 0 ? '' : url.slice(mark + 1),
      limits: engine.limits,
      options: { signal: visit.signal, readOnly: true },
      report(error) {
        exchange.errorCode = journal.recordError(exchange.id, error);
      },
      subscribe() {
        exchange.isSubscription = true;
        traffic.subscribe(visit);
      },
    };
    response.setHeader('x-request-id', exchange.id);
    response.setHeader('x-content-type-options', 'nosniff');
    response.setHeader('vary', 'accept, origin');
    if (traffic.isDraining) response.setHeader('connection', 'close');
    return exchange;
  }

  function enter(exchange: Exchange, destination: Destination, visit: RequestContext): Promise<void> | void {
    const { request, response } = exchange;
    checkHost(request);
    checkOrigin(request, response);
    if (request.method === 'OPTIONS') return answerPreflight(request, response);
    if (!destination.isPublic) {
      const mayWrite = permissionOf(request) === 'write' && !options.readOnly;
      exchange.options.readOnly = !mayWrite || request.method === 'GET' || request.method === 'HEAD';
    }
    // Strangers must not be able to crowd out token holders, and a busy service must still be watched.
    traffic.admit(visit, !destination.isPublic && destination.name !== 'metrics');
    return destination.serve(exchange);
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const visit = new RequestContext(request, response);
    const exchange = open(request, response, visit);
    const destination = destinationOf(exchange);
    try {
      await enter(exchange, destination, visit);
    } catch (error) {
      exchange.report(error);
      const asGraphql = destination.name === 'graphql';
      if (!response.destroyed) sendFailure(exchange, error instanceof KgsqlError ? error : undefined, asGraphql);
    }
    await visit.closed;
    traffic.leave(visit);
    journal.recordEnd(exchange, destination.name, performance.now() - visit.startedAt);
  }

  return { handle, drain: () => traffic.drain() };
}
