import { ApolloClient, type ApolloLink, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { createClient } from 'graphql-ws';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { crossProduct, metric } from '../../support/http.js';
import { startService } from '../../support/service.js';

const PATIENTLY = { timeout: 20_000 };
const APOLLO = 'multipart/mixed;subscriptionSpec="1.0", application/json';
const CHANGES = 'subscription { changes { kind } }';

const LINKS: Record<string, (url: string, authorization: string) => ApolloLink> = {
  HttpLink: (url, authorization) => new HttpLink({ uri: `${url}/graphql`, headers: { authorization } }),
  GraphQLWsLink: (url, authorization) =>
    new GraphQLWsLink(
      createClient({
        url: `${url.replace('http', 'ws')}/graphql`,
        webSocketImpl: WebSocket,
        connectionParams: { authorization },
        retryAttempts: 0,
      }),
    ),
};

describe.each(Object.keys(LINKS))('Apollo Client with %s', (link) => {
  async function subscriber(token: string) {
    const service = await startService({ tokens: ['secret'], limits: { maxBacklog: 2 } });
    // Apollo's link looks at the global when it gets an error, and Node 20 has none.
    vi.stubGlobal('WebSocket', WebSocket);
    onTestFinished(() => void vi.unstubAllGlobals());
    const client = new ApolloClient({ link: LINKS[link](service.url, `Bearer ${token}`), cache: new InMemoryCache() });
    const seen: any[] = [];
    const subscription = client.subscribe({ query: gql(CHANGES) }).subscribe((result) => seen.push(result));
    onTestFinished(() => subscription.unsubscribe());
    const openSubscriptions = async () => {
      const metrics = await fetch(`${service.url}/metrics`, { headers: { authorization: 'Bearer secret' } });
      return Number(/^kgsql_subscriptions_open (\d+)/m.exec(await metrics.text())![1]);
    };
    const expectOpen = (count: number) => expect.poll(openSubscriptions, PATIENTLY).toBe(count);
    return { ...service, client, seen, subscription, expectOpen };
  }

  test('subscribes, mutates, queries and unsubscribes', async () => {
    const { client, seen, subscription, expectOpen } = await subscriber('secret');
    await expectOpen(1);
    await client.mutate({ mutation: gql('mutation { kgsql(query: "INSERT DATA { :a :p 1 }") { inserted } }') });
    await expect.poll(() => seen, PATIENTLY).toEqual([{ data: { changes: { __typename: 'Change', kind: 'ADDED' } } }]);
    const query = gql('{ node(id: ":a") { id label value(predicate: "?") } }');
    expect(await client.query({ query, errorPolicy: 'all' })).toMatchObject({
      data: { node: { label: 'a', value: null } },
      error: { errors: [{ path: ['node', 'value'] }] },
    });
    subscription.unsubscribe();
    await expectOpen(0);
  });

  test('learns that it fell behind', async () => {
    const { engine, seen, expectOpen } = await subscriber('secret');
    await expectOpen(1);
    // The subscription cannot read the log until all six commits are made.
    const read = engine.store.read.bind(engine.store);
    const written = Promise.all([1, 2, 3, 4, 5, 6].map((value) => engine.execute(`INSERT DATA { :a :p ${value} }`)));
    engine.store.read = (...options) => written.then(() => read(...options));
    await written;
    await expect.poll(() => seen.at(-1)?.error?.errors[0].extensions.limit, PATIENTLY).toBe('maxBacklog');
    await expectOpen(0);
  });

  test('is refused with a wrong token', async () => {
    const { seen } = await subscriber('wrong');
    await expect.poll(() => seen[0]?.error?.message, PATIENTLY).toMatch(/401|UNAUTHENTICATED/);
  });
});

test("Apollo's multipart stream has heartbeats, and ends with the reason when the service stops", async () => {
  const { post, close } = await startService();
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const answer = await post('/graphql', 'application/json', JSON.stringify({ query: CHANGES }), { accept: APOLLO });
  expect(answer.headers.get('content-type')).toBe('multipart/mixed; boundary="graphql"; subscriptionSpec="1.0"');
  vi.advanceTimersByTime(10_000);
  const [text] = await Promise.all([answer.text(), close()]);
  const errors = [{ message: 'The service is shutting down.', extensions: { code: 'STORE_UNAVAILABLE' } }];
  const parts = [{}, {}, {}, { payload: null, errors }].map(
    (part) => `\r\nContent-Type: application/json\r\n\r\n${JSON.stringify(part)}`,
  );
  expect(text.split('\r\n--graphql')).toEqual(['', ...parts, '--\r\n']);
});

test.each([1, 4])('a multipart answer of 10^%i rows gives its length in bytes', async (digits) => {
  const { post, graphql } = await startService();
  const query = `{ kgsql(query: "SELECT * { ${crossProduct(digits)} BIND('é' AS ?text) }") { rows } }`;
  const answer = await post('/graphql', 'application/json', JSON.stringify({ query }), { accept: 'multipart/mixed' });
  const [, length, body] = /Content-Length: (\d+)\r\n\r\n(.*)\r\n-----\r\n$/.exec(await answer.text())!;
  expect(Number(length)).toBe(Buffer.byteLength(body));
  expect(body).toBe(JSON.stringify(await graphql(query)));
});

test('an operation whose answer cannot be accepted leaves nothing behind', async () => {
  const { url, post, graphql } = await startService({ limits: { maxSubscriptions: 1 } });
  const ask = (query: string, accept: string) =>
    post('/graphql', 'application/json', JSON.stringify({ query }), { accept });
  expect((await ask('mutation { kgsql(query: "INSERT DATA { :a :p 1 }") { inserted } }', 'text/csv')).status).toBe(406);
  expect(await graphql('{ statements { totalCount } }')).toEqual({ data: { statements: { totalCount: 0 } } });
  expect((await ask(CHANGES, 'application/json')).status).toBe(406);
  const events = await ask(CHANGES, 'text/event-stream');
  expect(await metric(url, 'kgsql_subscriptions_open')).toBe(1);
  await events.body?.cancel();
});
