import type { ExecutionResult } from 'graphql';
import Negotiator from 'negotiator';
import { budgetFor, type Exchange, type Route } from '../http/exchange.js';
import { HttpError } from '../http/failure.js';
import { send, sendChunks } from '../http/respond.js';
import { formatResult, responseHeadOf } from './errors.js';
import { checkedRequest } from './request.js';
import { follow, type GraphqlRunner, isSubscription } from './runner.js';
import { serialize } from './serialize.js';
import { APOLLO_MULTIPART, type Framing, MULTIPART, SERVER_SENT_EVENTS, sendResults } from './streams.js';

const GRAPHQL_RESPONSE = 'application/graphql-response+json';

const JSON_TYPE_BY_RANGE = new Map([
  [GRAPHQL_RESPONSE, GRAPHQL_RESPONSE],
  ['application/json', 'application/json'],
  ['application/*', 'application/json'],
  ['*/*', 'application/json'],
]);

const FRAMING_BY_RANGE = new Map([
  ['text/event-stream', SERVER_SENT_EVENTS],
  ['text/*', SERVER_SENT_EVENTS],
  ['*/*', SERVER_SENT_EVENTS],
  ['multipart/mixed', MULTIPART],
  ['multipart/*', MULTIPART],
]);

/** These keep caches, compressing middleware and nginx from holding events back. */
const STREAM_HEADERS = { 'cache-control': 'no-cache, no-transform', 'x-accel-buffering': 'no' };

/** GraphQL over HTTP. A single result is plain JSON if the client accepts that, and a subscription is a stream. */
export function graphqlRoute(runner: GraphqlRunner): Route {
  return async (exchange) => {
    const accept = exchange.request.headers.accept || '*/*';
    const ranges = new Negotiator({ headers: { accept: accept.toLowerCase() } }).mediaTypes();
    const jsonType = firstMatch(ranges, JSON_TYPE_BY_RANGE);
    const framing = firstMatch(ranges, FRAMING_BY_RANGE);
    // This comes first, so that no mutation runs whose result could not be sent.
    if (!jsonType && !framing) throw notAcceptable('A result', `${GRAPHQL_RESPONSE}, application/json, `);

    const outcome = await runner.runHttp(exchange.search, await checkedRequest(exchange), exchange);
    if (!isSubscription(outcome)) {
      if (jsonType) return sendJson(exchange, jsonType, outcome);
      const head = responseHeadOf(outcome, framing === SERVER_SENT_EVENTS);
      return sendStream(exchange, framing as Framing, [outcome], head);
    }
    if (!framing) {
      await outcome[Symbol.asyncIterator]().return?.();
      throw notAcceptable('A subscription', '');
    }
    const isApollo = framing === MULTIPART && /;\s*subscriptionSpec=/i.test(accept);
    return sendStream(exchange, isApollo ? APOLLO_MULTIPART : framing, follow(outcome, exchange));
  };
}

async function sendJson(exchange: Exchange, mediaType: string, result: ExecutionResult): Promise<void> {
  const { status, headers } = responseHeadOf(result, mediaType !== GRAPHQL_RESPONSE);
  const json = serialize(formatResult(result, exchange), budgetFor(exchange));
  if (typeof json === 'string') send(exchange.response, status, mediaType, json, headers);
  else await sendChunks(exchange, mediaType, json, status);
}

function sendStream(
  exchange: Exchange,
  framing: Framing,
  results: AsyncIterable<ExecutionResult> | Iterable<ExecutionResult>,
  { status, headers } = { status: 200, headers: {} },
): Promise<void> {
  exchange.response.writeHead(status, { 'content-type': framing.contentType, ...STREAM_HEADERS, ...headers });
  return sendResults(exchange, framing, results);
}

function firstMatch<Value>(ranges: readonly string[], byRange: ReadonlyMap<string, Value>): Value | undefined {
  return ranges.map((range) => byRange.get(range)).find((value) => value !== undefined);
}

function notAcceptable(subject: string, jsonTypes: string): HttpError {
  const types = `${jsonTypes}text/event-stream or multipart/mixed`;
  return new HttpError(406, `${subject} is sent as ${types}, and the Accept header allows none of them.`);
}
