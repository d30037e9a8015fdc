import type { ExecutionResult, GraphQLSchema } from 'graphql';
import { createYoga, type GraphQLParams, isAsyncIterable, type Plugin, type YogaServerInstance } from 'graphql-yoga';
import { hasCode } from '../../core/runtime/errors.js';
import type { Engine, RequestOptions } from '../../kgsql/api.js';
import { RAW_JSON_LISTS } from '../../resolvers/request/operation.js';
import { graphqlPlugins } from '../../schema/plugins.js';
import type { ServiceRequest } from '../http/exchange.js';
import { HttpError } from '../http/failure.js';
import { type DocumentContext, longDocuments } from './documents.js';
import { failedResult } from './errors.js';

const ADDRESS = 'http://localhost/graphql';

/** Gives the schema for an operation. It is asked once for each, so the schema can change between two. */
export type SchemaProvider = (options: Pick<RequestOptions, 'signal'>) => GraphQLSchema | Promise<GraphQLSchema>;

/** The result of a query or a mutation, or the results of a subscription. */
export type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

interface Context extends DocumentContext {
  readonly kgsql: RequestOptions;
  readonly onExecute: (() => void) | undefined;
  readonly [RAW_JSON_LISTS]: true;
}

const FROM_CONTEXT: Plugin<Context, Context> = {
  onEnveloped: ({ context, setSchema }) => setSchema(context?.schema),
  onExecute: ({ args }) => args.contextValue.onExecute?.(),
};

/** Runs operations for every transport. Yoga reads, parses and validates them, and the transport writes the results. */
export class GraphqlRunner {
  readonly #yoga: YogaServerInstance<Context, object>;

  constructor(
    engine: Engine,
    private readonly currentSchema: SchemaProvider,
  ) {
    this.#yoga = createYoga<Context>({
      plugins: [...graphqlPlugins(engine), longDocuments(), FROM_CONTEXT],
      // `formatResult` masks errors, as it knows the request to log them under.
      maskedErrors: false,
      cors: false,
      graphiql: false,
      landingPage: false,
      multipart: false,
      logging: false,
    });
  }

  /** Runs the operation in an HTTP request. */
  async runHttp(search: string, init: RequestInit, request: ServiceRequest): Promise<Outcome> {
    const http = new this.#yoga.fetchAPI.Request(search ? `${ADDRESS}?${search}` : ADDRESS, init);
    const context = await this.#contextOf(request, undefined);
    let params: GraphQLParams | GraphQLParams[] | undefined;
    try {
      // The second argument is only handed on to plugins.
      params = (await this.#yoga.parseRequest(http, context as never)).requestParserResult;
    } catch (error) {
      return failedResult(error);
    }
    if (!params) throw new HttpError(415, 'Send the operation as application/json, application/graphql or a form.');
    // Yoga has refused an array, as batching is off.
    return this.#run(params as GraphQLParams, http, context);
  }

  /** Runs an operation that came in a message. `onExecute` is called when a query or a mutation starts to run. */
  async runMessage(params: GraphQLParams, request: ServiceRequest, onExecute: () => void): Promise<Outcome> {
    const http = new this.#yoga.fetchAPI.Request(ADDRESS, { method: 'POST' });
    return this.#run(params, http, await this.#contextOf(request, onExecute));
  }

  async #contextOf(serviceRequest: ServiceRequest, onExecute: Context['onExecute']): Promise<Context> {
    const schema = await this.currentSchema({ signal: serviceRequest.options.signal });
    return { serviceRequest, schema, kgsql: serviceRequest.options, onExecute, [RAW_JSON_LISTS]: true };
  }

  async #run(params: GraphQLParams, http: Request, context: Context): Promise<Outcome> {
    context.serviceRequest.command = () => commandOf(params);
    try {
      return await this.#yoga.getResultForParams({ params, request: http }, context);
    } catch (error) {
      return failedResult(error);
    }
  }
}

export function isSubscription(outcome: Outcome): outcome is AsyncIterable<ExecutionResult> {
  return isAsyncIterable(outcome);
}

/**
 * Turns the request into a subscription, and gives its results until it ends or the request is stopped. Unless the
 * client itself left, the last result then tells why, and has no `data`.
 */
export function follow(
  events: AsyncIterable<ExecutionResult>,
  request: ServiceRequest,
): AsyncIterable<ExecutionResult> {
  const { signal } = request.options;
  const iterator = events[Symbol.asyncIterator]();
  const end = (): void => void iterator.return?.();
  signal.addEventListener('abort', end);
  request.subscribe();

  async function* results(): AsyncIterable<ExecutionResult> {
    try {
      while (!signal.aborted) {
        const { done, value } = await iterator.next();
        if (done || signal.aborted) break;
        yield value;
        if (!('data' in value)) return;
      }
      if (signal.aborted && !hasCode(signal.reason, 'CANCELLED')) yield failedResult(signal.reason);
    } finally {
      end();
    }
  }
  return results();
}

/** For the slow-query log. A KGSQL command often travels in a variable. */
function commandOf({ query, variables }: GraphQLParams): string {
  const texts = Object.entries(variables ?? {}).filter(([, value]) => typeof value === 'string');
  return [typeof query === 'string' ? query : '', ...texts.map(([name, value]) => `$${name}: ${value}`)].join('\n');
}
