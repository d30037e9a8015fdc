import { closedToUsers } from '../kgsql/access/closed.js';
import type { Engine } from '../kgsql/api.js';
import { serveGraphiql } from './graphql/graphiql.js';
import { graphqlRoute } from './graphql/route.js';
import type { GraphqlRunner } from './graphql/runner.js';
import type { Exchange, Route } from './http/exchange.js';
import { serveExplorer } from './http/explorer-route.js';
import { HttpError } from './http/failure.js';
import { healthRoute } from './monitoring/health.js';
import type { Metrics } from './monitoring/metrics.js';
import { graphStoreRoute } from './sparql/graph-store.js';
import { sparqlRoute } from './sparql/route.js';

export interface Destination {
  /** The route's name in the metrics. */
  readonly name: string;
  readonly serve: Route;
  /** It shows no data, and so needs no token. Pages are public so that they can ask for one. */
  readonly isPublic?: boolean;
}

export function createRouter(
  engine: Engine,
  metrics: Metrics,
  runner: GraphqlRunner,
): (exchange: Exchange) => Destination {
  const graphql: Destination = { name: 'graphql', serve: graphqlRoute(runner) };
  const store: Destination = { name: 'store', serve: graphStoreRoute(engine) };
  const graphiql: Destination = { name: 'graphiql', serve: serveGraphiql, isPublic: true };
  const other: Destination = { name: 'other', serve: notFound, isPublic: true };
  const byPath = new Map<string, Destination>([
    ['', { name: 'explorer', serve: serveExplorer, isPublic: true }],
    ['/graphql', graphql],
    ['/sparql', { name: 'sparql', serve: sparqlRoute(engine) }],
    ['/store', store],
    ['/health', { name: 'health', serve: healthRoute(engine), isPublic: true }],
    ['/metrics', { name: 'metrics', serve: (exchange) => metrics.serve(aboveRules(exchange)) }],
  ]);

  return ({ path, request }) => {
    const destination = byPath.get(path.endsWith('/') ? path.slice(0, -1) : path);
    if (destination === graphql && request.method === 'GET' && request.headers.accept?.includes('text/html')) {
      return graphiql;
    }
    return destination ?? (path.startsWith('/store/') ? store : other);
  };
}

function aboveRules(exchange: Exchange): Exchange {
  if (exchange.options.caller) throw closedToUsers('/metrics');
  return exchange;
}

function notFound(): never {
  throw new HttpError(404, 'Nothing is here. The service has /graphql, /sparql, /store, /health and /metrics.');
}
