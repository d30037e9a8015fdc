import { once } from 'node:events';
import { type ClientOptions, createClient } from 'graphql-ws';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { crossProduct, metric, RUNAWAY, rawRequest, requestsInProgress } from '../../support/http.js';
import { startService } from '../../support/service.js';
import { times } from './support.js';

const PATIENTLY = { timeout: 20_000 };
const CHANGES = 'subscription { changes { statement { object { value } } } }';
const insert = (value: number) => `mutation { kgsql(query: "INSERT DATA { :a :p ${value} }") { inserted } }`;
const change = (value: number) => ({ data: { changes: { statement: { object: { value } } } } });
const addressOf = (url: string) => `${url.replace('http', 'ws')}/graphql`;

/** The graphql-ws client, on a socket whose handshake has these headers. */
function connect(url: string, options: Partial<ClientOptions> = {}, headers: Record<string, string> = {}) {
  const webSocketImpl = class extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { headers });
    }
  };
  const client = createClient({
    url: addressOf(url),
    webSocketImpl,
    retryAttempts: 0,
    lazyCloseTimeout: 60_000,
    ...options,
  });
  onTestFinished(async () => void (await Promise.resolve(client.dispose()).catch(() => {})));
  const subscribe = (query: string) => client.iterate({ query });
  const next = async (results: AsyncIterator<unknown>): Promise<any> => (await results.next()).value;
  return { subscribe, next, run: (query: string) => next(subscribe(query)) };
}

/** A socket on which the test itself speaks the protocol. */
async function rawSocket(url: string, { init = true, protocol = 'graphql-transport-ws' } = {}) {
  const socket = new WebSocket(addressOf(url), protocol);
  onTestFinished(() => socket.terminate());
  const received: any[] = [];
  socket.on('message', (data) => received.push(JSON.parse(String(data))));
  const closed = new Promise<[number, string]>((resolve) =>
    socket.on('close', (code, why) => resolve([code, `${why}`])),
  );
  await once(socket, 'open');
  const send = (message: unknown) => socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  const start = (id: string, query: string) => send({ id, type: 'subscribe', payload: { query } });
  if (init) send({ type: 'connection_init' });
  return { socket, received, closed, send, start };
}

test('one socket carries queries, mutations and many subscriptions, each a request in the log', async () => {
  const { url, logs } = await startService({ limits: { maxRequests: 1 } });
  const { subscribe, next, run } = connect(url);
  const subscriptions = Array.from({ length: 20 }, () => subscribe(CHANGES));
  expect(await run(insert(1))).toEqual({ data: { kgsql: { inserted: 1 } } });
  for (const subscription of subscriptions) expect(await next(subscription)).toEqual(change(1));
  expect([await metric(url, 'kgsql_websockets_open'), await metric(url, 'kgsql_subscriptions_open')]).toEqual([1, 20]);

  for (const subscription of subscriptions.slice(1)) await subscription.return?.();
  await expect.poll(() => metric(url, 'kgsql_subscriptions_open'), PATIENTLY).toBe(1);
  await run(insert(2));
  expect(await next(subscriptions[0])).toEqual(change(2));
  await expect.poll(() => logs.filter(({ method }) => method === 'WS').length, PATIENTLY).toBe(21);
  expect(await metric(url, 'kgsql_requests_total{route="graphql",status="200"}')).toBe(21);
});

test('results and errors are those of HTTP, large or small', async () => {
  const { url, graphql, update } = await startService();
  await update('INSERT DATA { <urn:a> <urn:p> "é" }');
  const { run } = connect(url);
  for (const query of [
    `{ kgsql(query: "SELECT * { ${crossProduct(4)} ?s ?p ?o } ORDER BY ?v0 ?v1 ?v2 ?v3") { rows terms } }`,
    '{ node(id: "urn:a") { label value(predicate: "?") } __schema { queryType { name } } }',
  ]) {
    expect(JSON.stringify(await run(query))).toBe(JSON.stringify(await graphql(query)));
  }
  for (const query of ['{ nothing }', '{', '{ a '.repeat(1000), 'subscription { changes(subject: "?") { kind } }']) {
    const { errors } = await graphql(query);
    await expect(run(query)).rejects.toEqual(errors);
  }
});

describe('access', () => {
  const tokens = { tokens: ['writer'], readTokens: ['reader'] };

  test('a token may come in the header or in the connection parameters', async () => {
    const { url, logs } = await startService(tokens);
    const clients = [
      connect(url, {}, { authorization: 'Bearer writer' }),
      connect(url, { connectionParams: { Authorization: 'Bearer writer' } }),
      connect(url, { connectionParams: { headers: { authorization: 'Bearer writer' } } }),
      connect(url, { connectionParams: { token: 'writer' } }),
      connect(url, { connectionParams: { authToken: 'writer' } }),
    ];
    for (const [index, { run }] of clients.entries()) expect((await run(insert(index))).data.kgsql.inserted).toBe(1);
    expect(JSON.stringify(logs)).not.toContain('writer');
  });

  test.each([{}, { token: 'wrong' }, { authorization: 'writer' }, { token: ['writer'] }])(
    'the connection parameters %j are refused',
    async (connectionParams) => {
      const { url } = await startService(tokens);
      const refusal = { code: 4403, reason: expect.stringContaining('UNAUTHENTICATED') };
      await expect(connect(url, { connectionParams }).run('{ __typename }')).rejects.toMatchObject(refusal);
    },
  );

  test.each([tokens, { readOnly: true }])('a reader cannot write, with %j', async (options) => {
    const { url } = await startService(options);
    const { run } = connect(url, { connectionParams: { token: 'reader' } });
    expect((await run(insert(1))).errors[0].extensions.code).toBe('READ_ONLY');
    expect(await run('{ statements { totalCount } }')).toEqual({ data: { statements: { totalCount: 0 } } });
  });

  test('the handshake is held to the origins and the host names', async () => {
    const { url } = await startService({ cors: ['https://app.example'] });
    const run = (headers: Record<string, string>) => connect(url, {}, headers).run('{ __typename }');
    expect(await run({ origin: 'https://app.example' })).toEqual({ data: { __typename: 'Query' } });
    for (const headers of [{ origin: 'https://other.example' }, { origin: 'null' }, { host: 'other.example' }]) {
      await expect(run(headers as any)).rejects.toMatchObject({ message: expect.stringContaining('403') });
    }
    expect(await metric(url, 'kgsql_requests_total{route="websocket",status="403"}')).toBe(3);
  });
});

describe('limits', () => {
  test('an operation stops at the timeout, and its socket and subscriptions go on', async () => {
    const { url, engine } = await startService({ limits: { timeout: 1500 } });
    const { run, subscribe, next } = connect(url);
    const changes = subscribe(CHANGES);
    expect((await run(`{ kgsql(query: "${RUNAWAY}") { rows } }`)).errors[0].extensions.code).toBe('TIMEOUT');
    await engine.execute('INSERT DATA { :a :p 1 }', { limits: { timeout: 30_000 } });
    expect(await next(changes)).toEqual(change(1));
  });

  test('an operation takes a place, and frees it when its client ends it or goes away', async () => {
    const { url } = await startService({ limits: { maxRequests: 1, timeout: 100_000 } });
    const { socket, start, send } = await rawSocket(url);
    for (const end of [() => send({ id: 'a', type: 'complete' }), () => socket.terminate()]) {
      start('a', `{ kgsql(query: "${RUNAWAY}") { rows } }`);
      await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(1);
      await expect(connect(url).run('{ __typename }')).rejects.toMatchObject([
        { extensions: { limit: 'maxRequests' } },
      ]);
      end();
      await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(0);
    }
  });

  test('subscriptions are limited', async () => {
    const { subscribe, run } = connect((await startService({ limits: { maxSubscriptions: 1 } })).url);
    subscribe(CHANGES);
    await expect(run(CHANGES)).rejects.toMatchObject([{ extensions: { limit: 'maxSubscriptions' } }]);
  });

  test('a subscription whose client reads nothing is dropped', async () => {
    const { url, engine } = await startService({ limits: { maxBacklog: 5 } });
    const { socket, start, received } = await rawSocket(url);
    start('a', `subscription { changes { statement { object { ${times(50, (index) => `a${index}: value`)} } } } }`);
    await expect.poll(() => metric(url, 'kgsql_subscriptions_open'), PATIENTLY).toBe(1);
    socket.pause();
    for (let index = 0; index < 40; index++)
      await engine.execute(`INSERT DATA { :n${index} :p "${'x'.repeat(20_000)}" }`);
    socket.resume();
    await expect
      .poll(() => received.at(-1).type === 'error' && received.at(-1).payload[0].extensions.limit, PATIENTLY)
      .toBe('maxBacklog');
    expect(received.length).toBeLessThan(30);
  });

  test('a client that reads nothing is not read either, until it does', async () => {
    const { url } = await startService();
    const { socket, send, received } = await rawSocket(url);
    await expect.poll(() => received.length, PATIENTLY).toBe(1);
    socket.pause();
    for (let count = 0; count < 3000; count++) send({ type: 'ping', payload: { text: 'x'.repeat(8000) } });
    for (let unsent = -1; unsent !== socket.bufferedAmount; ) {
      unsent = socket.bufferedAmount;
      await new Promise((resolve) => setTimeout(resolve, 300));
    }
    expect(socket.bufferedAmount).toBeGreaterThan(2 ** 20);
    socket.resume();
    await expect.poll(() => received.length, PATIENTLY).toBe(3001);
  });

  test('a client that answers no ping is disconnected', async () => {
    const { url } = await startService();
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const { socket, received } = await rawSocket(url);
    while (received.length === 0) await once(socket, 'message');
    socket.pause();
    vi.advanceTimersByTime(60_000);
    vi.useRealTimers();
    await expect.poll(() => metric(url, 'kgsql_websockets_open'), PATIENTLY).toBe(0);
  });
});

const subscribeMessage = { id: 'a', type: 'subscribe', payload: { query: CHANGES } };
const init = { type: 'connection_init' };

test.each([
  ['text that is not JSON', ['{'], 4400],
  ['an unknown type', [init, { type: 'start' }], 4400],
  ["a server's message", [init, { type: 'connection_ack' }], 4400],
  ['an operation before connection_init', [subscribeMessage], 4401],
  ['a second connection_init', [init, init], 4429],
  ['an id in use', [init, subscribeMessage, subscribeMessage], 4409],
  ['a large connection_init', [{ ...init, payload: { text: 'x'.repeat(200_000) } }], 1009],
  ['a message over the body limit', [init, { type: 'ping', payload: { text: 'x'.repeat(400_000) } }], 1009],
  ['too many values', [init, { type: 'ping', payload: { list: Array(5000).fill(0) } }], 1009],
])('%s closes the socket', async (_, messages, code) => {
  const { url, logs } = await startService({ limits: { maxBodySize: 300_000, maxCost: 10_000 } });
  const { send, closed, socket } = await rawSocket(url, { init: false });
  for (const [index, message] of messages.entries()) {
    send(message);
    if (index === 0 && message === init) await once(socket, 'message');
  }
  expect((await closed)[0]).toBe(code);
  await expect.poll(() => logs.filter(({ status }) => status === 101).length, PATIENTLY).toBe(1);
  expect(await metric(url, 'kgsql_subscriptions_open')).toBe(0);
});

test('on shutdown a query finishes, and subscribers are told to connect again', async () => {
  const { url, engine, close } = await startService();
  const { start, received, closed } = await rawSocket(url);
  start('changes', CHANGES);
  await expect.poll(() => metric(url, 'kgsql_subscriptions_open'), PATIENTLY).toBe(1);
  const read = engine.read.bind(engine);
  let closing: Promise<void> | undefined;
  engine.read = (options) => {
    closing = close();
    return read(options);
  };
  start('query', '{ statements { totalCount } }');
  expect(await closed).toEqual([1001, 'The service is shutting down.']);
  expect(received).toEqual([
    { type: 'connection_ack' },
    { id: 'query', type: 'next', payload: { data: { statements: { totalCount: 0 } } } },
    { id: 'query', type: 'complete' },
  ]);
  await closing;
});

test('a request that offers another upgrade is served as usual, and a bad handshake is refused', async () => {
  const { url } = await startService();
  const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': 'AAMAAABk' };
  const headers = { ...offer, 'content-type': 'application/sparql-query' };
  const answer = await rawRequest(`${url}/sparql`, { method: 'POST', headers, body: `ASK {${' '.repeat(200_000)}}` });
  expect(JSON.parse(answer.body).boolean).toBe(true);
  const handshake = { headers: { connection: 'Upgrade', upgrade: 'websocket' } };
  expect((await rawRequest(`${url}/nowhere`, handshake)).status).toBe(404);
  expect(await rawRequest(`${url}/graphql`, handshake)).toMatchObject({
    status: 400,
    body: expect.stringContaining('Key'),
  });
});
