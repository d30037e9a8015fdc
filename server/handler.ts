import { type IncomingMessage, type Server, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { KgsqlError } from '../core/runtime/errors.js';
import type { Engine } from '../kgsql/api.js';
import { SchemaFollower } from '../schema/typed/schema-follower.js';
import { type AccessOptions, authenticator } from './access/authenticate.js';
import { hostGuard } from './access/hosts.js';
import { answerPreflight, originGuard } from './access/origins.js';
import { GraphqlRunner, type SchemaProvider } from './graphql/runner.js';
import { serveWebSocket } from './graphql/websocket.js';
import { AdmissionControl, type SharedCounts } from './http/admission-control.js';
import type { Exchange } from './http/exchange.js';
import { CLIENT_CLOSED, sendFailure } from './http/failure.js';
import { authorOf, RequestLifecycle } from './http/lifecycle.js';
import { HttpRequestContext } from './http/request-context.js';
import { onWebSocket } from './http/upgrade.js';
import { Metrics, type SharedMetrics } from './monitoring/metrics.js';
import { RequestLog } from './monitoring/request-log.js';
import { createRouter, type Destination } from './router.js';

export interface HandlerOptions extends AccessOptions {
  readonly logger: Logger;
  /** Origins whose pages may use the service, besides its own and localhost's. */
  readonly cors?: readonly string[] | undefined;
  /** Names that the service goes by, besides localhost's. */
  readonly allowHosts?: readonly string[] | undefined;
  /** The milliseconds from which a query is logged as slow. */
  readonly slowQuery?: number | undefined;
  /** The schema at `/graphql`, if it is not the standard one. */
  readonly schema?: SchemaProvider | undefined;
  /** In one of several workers: what it has in common with the others. */
  readonly shared?: (SharedMetrics & { readonly counts: SharedCounts }) | undefined;
}

export interface Handler {
  handle(request: IncomingMessage, response: ServerResponse): void;
  /** Serves GraphQL over WebSocket on the server, at `/graphql` below `mountPath`. */
  attach(server: Server, mountPath?: string): void;
  /** Refuses new requests, ends subscriptions, closes WebSockets and waits for the requests in progress. */
  drain(): Promise<void>;
}

/** The one path that every request takes, whatever its route: access, limits, the route, errors, the log. */
export function createHandler(engine: Engine, options: HandlerOptions): Handler {
  const { tokens = [], readTokens = [], allowHosts = [] } = options;
  // DNS rebinding does not get a page a token, so a service that shows nothing without one may accept any host name.
  const needsToken = tokens.length + readTokens.length > 0 && !options.rules;
  const checkHost = hostGuard(needsToken && allowHosts.length === 0 ? 'any' : allowHosts);
  const checkOrigin = originGuard(options.cors ?? []);
  const authenticate = authenticator(options, options.logger);
  const admission = new AdmissionControl(engine.limits, options.shared?.counts);
  const metrics = new Metrics(admission, options.shared);
  const log = new RequestLog(options.logger, metrics, options.slowQuery);
  const lifecycle = new RequestLifecycle(engine.limits, authenticate, admission, log);
  const runner = new GraphqlRunner(engine, options.schema ?? standardSchema(engine));
  const destinationOf = createRouter(engine, metrics, runner);

  function open(request: IncomingMessage, response: ServerResponse, context: HttpRequestContext): Exchange {
    const { url = '/' } = request;
    const mark = url.indexOf('?');
    const exchange = Object.assign(lifecycle.open(log.idFor(request), context), {
      request,
      response,
      path: mark < 0 ? url : url.slice(0, mark),
      search: mark < 0 ? '' : url.slice(mark + 1),
    });
    response.setHeader('x-request-id', exchange.id);
    response.setHeader('x-content-type-options', 'nosniff');
    response.setHeader('vary', options.rules ? 'accept, origin, authorization' : 'accept, origin');
    // Under rules, one address has a different answer for each caller.
    if (options.rules) response.setHeader('cache-control', 'private');
    if (admission.isDraining) response.setHeader('connection', 'close');
    return exchange;
  }

  async function enter(exchange: Exchange, destination: Destination, context: HttpRequestContext): Promise<void> {
    const { request, response } = exchange;
    checkHost(request);
    checkOrigin(request, response);
    if (request.method === 'OPTIONS') return answerPreflight(request, response);
    if (!destination.isPublic) {
      await lifecycle.authorize(exchange, request.headers.authorization, authorOf(request));
      exchange.options.readOnly ||= request.method === 'GET' || request.method === 'HEAD';
    }
    // Callers with no token must not use up the places of those with one, and metrics matter most under load.
    lifecycle.admit(context, !destination.isPublic && destination.name !== 'metrics');
    return destination.serve(exchange);
  }

  async function serve(exchange: Exchange, destination: Destination, context: HttpRequestContext): Promise<void> {
    const { request, response, path } = exchange;
    try {
      await enter(exchange, destination, context);
    } catch (error) {
      exchange.report(error);
      const asGraphql = destination.name === 'graphql';
      if (!response.destroyed) sendFailure(exchange, error instanceof KgsqlError ? error : undefined, asGraphql);
    }
    await context.closed;
    const status = response.headersSent ? response.statusCode : CLIENT_CLOSED;
    lifecycle.close(exchange, context, { route: destination.name, method: request.method, path, status });
  }

  function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const context = new HttpRequestContext(request, response);
    const exchange = open(request, response, context);
    return serve(exchange, destinationOf(exchange), context);
  }

  /** Node makes no response for an upgrade. With one of our own, a handshake is checked and refused like any request. */
  function upgrade(request: IncomingMessage, head: Buffer): Promise<void> {
    const { socket } = request;
    const response = new ServerResponse(request);
    const context = new HttpRequestContext(request, response);
    socket.on('error', () => socket.destroy());
    // The response to an earlier, pipelined request may still hold the socket.
    try {
      response.assignSocket(socket);
    } catch {
      socket.destroy();
    }
    response.shouldKeepAlive = false;
    response.once('finish', () => socket.destroySoon());
    // It is public only in that its token may come later, in the first message.
    const webSocket: Destination = {
      name: 'websocket',
      isPublic: true,
      serve: (exchange) => serveWebSocket(exchange, head, runner, lifecycle),
    };
    return serve(open(request, response, context), webSocket, context);
  }

  return {
    handle,
    attach: (server, mountPath = '') => onWebSocket(server, `${mountPath.replace(/\/$/, '')}/graphql`, upgrade),
    drain: () => admission.drain(),
  };
}

function standardSchema(engine: Engine): SchemaProvider {
  const follower = new SchemaFollower(engine);
  return (options) => follower.current(options);
}
