import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { createClient } from 'graphql-ws';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import * as library from '../../../server/index.js';
import { RUNAWAY } from '../../support/http.js';
import { clientOf } from '../../support/service.js';
import { emptyLocation } from '../../support/stores.js';

async function emptyGraph(options = {}) {
  const graph = await library.openGraph({ ...(await emptyLocation()), ...options });
  onTestFinished(() => graph.close());
  return graph;
}

async function hosted(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return clientOf(`http://127.0.0.1:${(server.address() as AddressInfo).port}/graph`);
}

describe('the library', () => {
  it('exports little', () => {
    expect(Object.keys(library).sort()).toEqual(['KgsqlError', 'openGraph']);
  });

  it('runs commands with parameters, which stay values', async () => {
    const graph = await emptyGraph();
    const name = '" } ; CLEAR ALL #';
    const written = await graph.run('INSERT { ?who [?e <urn:name>] ?name . ?e <urn:sure> ?sure } WHERE {}', {
      params: { who: { type: 'uri', value: 'urn:kim' }, name, sure: 0.5 },
    });
    expect(written.inserted).toBe(2);
    expect(written.statements).toContainEqual(expect.objectContaining({ object: { type: 'literal', value: name } }));
    const { rows, terms } = await graph.run('SELECT ?name ?sure ?none { ?who [?e <urn:name>] ?name . ?e ?p ?sure }');
    expect(rows).toEqual([{ name, sure: 0.5, none: null }]);
    expect(Object.keys(terms[0])).toEqual(['name', 'sure']);
    expect((await graph.run('ASK { ?s ?p 7 }', { dialect: 'sparql' })).boolean).toBe(false);
  });

  it('warns of an ill-typed literal', async () => {
    const written = await (await emptyGraph()).run('INSERT DATA { :a :on "2024-13-45"^^xsd:date }');
    expect(written).toMatchObject({ inserted: 1, warnings: [expect.stringContaining('2024-13-45')] });
  });

  it('obeys its options, and refuses senseless ones', async () => {
    const graph = await emptyGraph({ readOnly: true, limits: { maxRows: 1 } });
    await expect(graph.run('CLEAR ALL')).rejects.toMatchObject({ code: 'READ_ONLY' });
    await expect(graph.run('SELECT * { VALUES ?x { 1 2 } }')).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    await expect(graph.run(RUNAWAY, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: 'CANCELLED' });
    await expect(library.openGraph({} as any)).rejects.toThrow('either');
    await expect(library.openGraph({ data: 'unused', limits: { rows: 1 } as any })).rejects.toThrow(
      'no limit named rows',
    );
  });

  it('refuses a misspelt option, and ignores a foreign one', async () => {
    const graph = await emptyGraph();
    expect(() => graph.handler({ token: ['secret'] } as any)).toThrow(
      'handler has no option "token". Did you mean "tokens"?',
    );
    expect(() => graph.handler({ tokens: 'secret' as any })).toThrow(/^The option "tokens" .* array of strings\.$/);
    await expect(library.openGraph({ data: 'unused', readonly: true } as any)).rejects.toThrow('no option "readonly"');
    await expect(graph.run('ASK {}', { entailment: 'RDFS' as any })).rejects.toThrow("'none' or 'rdfs'");
    await expect(graph.run(undefined as any)).rejects.toMatchObject({ code: 'BAD_INPUT' });
    expect((await graph.run('ASK {}', { dialect: undefined, signal: null, user: 'ann' } as any)).boolean).toBe(true);
  });

  it("attaches WebSockets to the host's server, beside the host's own, and closes them", async () => {
    const graph = await emptyGraph();
    const handler = graph.handler({ tokens: ['secret'] });
    const server = createServer(handler).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    expect(() => handler.attach(handler as any)).toThrow('a server of node:http');
    expect(() => handler.attach(server, 'graph')).toThrow('such as "/graph"');
    handler.attach(server, '/graph');
    const own = new WebSocketServer({ noServer: true });
    server.on('upgrade', (request, socket, head) => {
      if (request.url === '/own') own.handleUpgrade(request, socket, head, (webSocket) => webSocket.close(4000));
    });
    const base = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;
    expect((await once(new WebSocket(`${base}/own`), 'close'))[0]).toBe(4000);

    const options = { webSocketImpl: WebSocket, connectionParams: { token: 'secret' }, retryAttempts: 0 };
    const client = createClient({ url: `${base}/graph/graphql`, ...options });
    const changes = client.iterate({ query: 'subscription { changes { kind } }' });
    await client.iterate({ query: '{ __typename }' }).next();
    await graph.run('INSERT DATA { <urn:a> <urn:p> 1 }');
    expect((await changes.next()).value).toEqual({ data: { changes: { kind: 'ADDED' } } });
    await Promise.all([expect(changes.next()).rejects.toMatchObject({ code: 1001 }), graph.close()]);
  });

  it('mounts below a path and behind a body parser, as in Express', async () => {
    const handler = (await emptyGraph()).handler({ tokens: ['secret'] });
    const { url, graphql } = await hosted(async (request, response) => {
      const body = request.method === 'POST' ? await json(request) : undefined;
      handler(Object.assign(request, { body, originalUrl: request.url, url: request.url!.slice(6) }), response);
    });
    const headers = { authorization: 'Bearer secret' };
    expect((await graphql('{ __typename }')).errors[0].extensions.code).toBe('UNAUTHENTICATED');
    expect(await graphql('{ __typename }', {}, headers)).toEqual({ data: { __typename: 'Query' } });
    expect(await (await fetch(`${url}/sparql`, { headers })).text()).toContain(`<${url}/sparql>`);
  });
});
