import { type ExecutionResult, GraphQLError, type GraphQLSchema } from 'graphql';
import { isAsyncIterable, mapAsyncIterator, type Plugin } from 'graphql-yoga';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { RequestOptions } from '../../kgsql/api.js';
import type { RAW_JSON_LISTS } from '../../resolvers/request/operation.js';
import type { Exchange } from '../http/exchange.js';
import { INTERNAL_ERROR, maskedMessage } from '../http/failure.js';

export interface Context {
  readonly kgsql: RequestOptions;
  readonly exchange: Exchange;
  readonly schema: GraphQLSchema;
  readonly [RAW_JSON_LISTS]: true;
}

/** Yoga masks without saying for which request, so each fault waits here until its result goes out. */
const faults = new WeakMap<Error, unknown>();

export function maskError(error: unknown): Error {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (cause instanceof GraphQLError) return error as GraphQLError;
  const place = error instanceof GraphQLError ? { nodes: error.nodes, path: error.path } : {};
  if (cause instanceof KgsqlError) {
    return new GraphQLError(cause.message, { ...place, extensions: { code: cause.code, ...cause.details } });
  }
  const masked = new GraphQLError('An internal error occurred.', { ...place, extensions: { code: INTERNAL_ERROR } });
  faults.set(masked, cause);
  return masked;
}

/** Tells the exchange what only Yoga sees: the operation, whether it is a subscription, and its errors. */
export const reporting: Plugin<Context, Context> = {
  onParams({ params: { query, variables }, context }) {
    context.exchange.command = () => [query, ...textVariables(variables)].join('\n');
  },

  onSubscribe: ({ context }) => ({
    onSubscribeResult({ result }) {
      if (isAsyncIterable(result)) context.exchange.subscribe();
    },
  }),

  onResultProcess({ result, setResult, serverContext: { exchange } }) {
    if (isAsyncIterable(result)) setResult(mapAsyncIterator(result, (event) => reportErrors(event, exchange)));
    else for (const each of [result].flat()) reportErrors(each, exchange);
  },
};

function reportErrors<Result extends Pick<ExecutionResult, 'errors'>>(result: Result, exchange: Exchange): Result {
  const reported = new Set<unknown>();
  for (const error of result.errors ?? []) {
    const { code } = error.extensions;
    if (typeof code === 'string') exchange.errorCode ??= code;
    if (!faults.has(error)) continue;
    error.message = maskedMessage(exchange.id);
    const fault = faults.get(error);
    if (!reported.has(fault)) exchange.report(fault);
    reported.add(fault);
  }
  return result;
}

/** A KGSQL command often travels in a variable. */
function textVariables(variables: Record<string, unknown> | undefined): string[] {
  return Object.entries(variables ?? {}).flatMap(([name, value]) =>
    typeof value === 'string' ? [`$${name}: ${value}`] : [],
  );
}
