import type { GraphQLSchema } from 'graphql';
import { createYoga } from 'graphql-yoga';
import type { Engine } from '../../kgsql/api.js';
import { RAW_JSON_LISTS } from '../../resolvers/request/operation.js';
import { graphqlPlugins } from '../../schema/plugins.js';
import type { Exchange, Route } from '../http/exchange.js';
import { write } from '../http/respond.js';
import { longDocuments } from './documents.js';
import { type Context, maskError, reporting } from './reporting.js';
import { checkedRequest } from './request.js';
import { largeResults, withLargeData } from './results.js';

/** Gives the schema for a request. It is asked once for each, so the schema can change between two. */
export type SchemaProvider = () => GraphQLSchema | Promise<GraphQLSchema>;

/** Yoga, behind the service's own access rules and body limits, and with its pages and CORS left to the service. */
export function graphqlRoute(engine: Engine, currentSchema: SchemaProvider): Route {
  const yoga = createYoga<Context>({
    schema: (context) => context.schema,
    plugins: [...graphqlPlugins(engine), longDocuments(), reporting, largeResults],
    maskedErrors: { maskError },
    cors: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
    logging: false,
  });

  return async (exchange) => {
    const { search, options } = exchange;
    const address = `http://localhost/graphql${search && `?${search}`}`;
    const request = new yoga.fetchAPI.Request(address, await checkedRequest(exchange));
    const context: Context = { kgsql: options, exchange, schema: await currentSchema(), [RAW_JSON_LISTS]: true };
    await relay(await yoga.handleRequest(request, context), exchange);
  };
}

async function relay(answer: Response, exchange: Exchange): Promise<void> {
  const { response } = exchange;
  const headers = Object.fromEntries(answer.headers);
  const { 'content-length': length, ...ofStream } = headers;
  const largeBody = withLargeData(answer, exchange);
  if (!largeBody && (!answer.body || length !== undefined)) {
    const text = await answer.text();
    response.writeHead(answer.status, headers).end(text);
    return;
  }
  response.writeHead(answer.status, ofStream).flushHeaders();
  const chunks = largeBody ?? (answer.body as unknown as AsyncIterable<Uint8Array>);
  for await (const chunk of chunks) await write(exchange, chunk);
  response.end();
}
