import { createYoga } from 'graphql-yoga';
import { expect } from 'vitest';
import type { Engine, EngineOptions } from '../../../kgsql/api.js';
import { graphqlPlugins } from '../../../schema/plugins.js';
import { createSchema } from '../../../schema/schema.js';
import { loadExample } from '../../support/service.js';
import { emptyEngine } from '../../support/stores.js';

export const EX = 'http://example.org/';

/** The API in a plain Yoga server, called without a socket. */
export function apiOf(engine: Engine, schema = createSchema(engine)) {
  const yoga = createYoga({ schema, plugins: graphqlPlugins(engine), maskedErrors: false });
  const send = async (query: string, variables?: object, operationName?: string): Promise<any> => {
    const request = { method: 'POST', headers: { 'content-type': 'application/json' } };
    return (
      await yoga.fetch('/graphql', { ...request, body: JSON.stringify({ query, variables, operationName }) })
    ).json();
  };
  const data = async (query: string, variables?: object): Promise<any> => {
    const response = await send(query, variables);
    expect(response.errors).toBeUndefined();
    return response.data;
  };
  return {
    engine,
    send,
    data,
    /** The value of the operation's one root field. */
    one: async (query: string, variables?: object): Promise<any> => Object.values(await data(query, variables))[0],
    /** The first error, with its extensions spread out. */
    async error(query: string, variables?: object, operationName?: string): Promise<any> {
      const { errors } = await send(query, variables, operationName);
      expect(errors).toBeDefined();
      return { message: errors[0].message, ...errors[0].extensions };
    },
  };
}

export type Api = ReturnType<typeof apiOf>;

/** A graph of the given KGSQL statements, with `:` for http://example.org/. */
export async function apiWith(statements: string, options?: EngineOptions): Promise<Api> {
  const engine = await emptyEngine(options);
  await engine.write(async (writer) => {
    await writer.set('prefixes', '', EX);
    if (statements) await writer.execute(`INSERT { ${statements} } WHERE {}`, { baseIri: EX });
  });
  return apiOf(engine);
}

export async function exampleApi(options?: EngineOptions): Promise<Api> {
  const engine = await emptyEngine(options);
  await loadExample(engine);
  return apiOf(engine);
}

export function shortIds(nodes: { shortId: string }[]): string[] {
  return nodes.map(({ shortId }) => shortId);
}

export function times(count: number, text: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => text(index)).join(' ');
}

/** Records the calls that reach an engine's snapshots. */
export function watchStore(engine: Engine) {
  const seen = { opened: 0, closed: 0, calls: [] as string[] };
  const read = engine.store.read.bind(engine.store);
  engine.store.read = async (...options) => {
    const snapshot = await read(...options);
    seen.opened++;
    return new Proxy(snapshot, {
      get(target: any, name: string) {
        if (typeof target[name] !== 'function') return target[name];
        return (...args: unknown[]) => {
          if (name === 'close') seen.closed++;
          else seen.calls.push(name);
          return target[name](...args);
        };
      },
    });
  };
  return seen;
}
