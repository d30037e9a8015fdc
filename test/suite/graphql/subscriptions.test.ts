import { parse, subscribe } from 'graphql';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createSchema } from '../../../schema/schema.js';
import { startService } from '../../support/service.js';
import { apiWith, EX, times, watchStore } from './support.js';

/** Subscribes over server-sent events. By the time the response starts, the subscription is in place. */
async function listen(url: string, query: string) {
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'text/event-stream' },
    body: JSON.stringify({ query }),
    signal: controller.signal,
  });
  const chunks = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let buffered = '';
  const next = async (): Promise<any> => {
    for (;;) {
      const event = /event: (\w+)\ndata: ?(.*)\n\n/.exec(buffered);
      if (event) {
        buffered = buffered.slice(event.index + event[0].length);
        return event[1] === 'next' ? JSON.parse(event[2]) : 'complete';
      }
      const { value, done } = await chunks.read();
      if (done) return 'complete';
      buffered += value;
    }
  };
  return { next, change: async () => (await next()).data.changes, close: () => controller.abort() };
}

test('changes arrive in order after their commit, whichever route wrote them', async () => {
  const { engine } = await apiWith('');
  const service = await startService({ engine });
  const { change } = await listen(
    service.url,
    `subscription { changes(predicate: ":p") {
      kind statement { label subject { values(predicate: ":p") } } before { predicate { shortId } } } }`,
  );
  const event = (kind: string, label: string, values: number[], before: object | null = null) => {
    return { kind, statement: { label, subject: { values } }, before };
  };

  await service.update(`INSERT DATA { <${EX}a> <${EX}other> 0 ; <${EX}p> 1 }`);
  expect(await change()).toEqual(event('ADDED', 'a p 1', [1]));
  const failed = await service.graphql(
    'mutation { kgsql(query: "INSERT DATA { :a :p 9 } ; DELETE ?x { BIND (:a AS ?x) }") { deleted } }',
  );
  expect(failed.errors).toHaveLength(1);
  await service.graphql(
    'mutation { addStatements(statements: { id: ":e", subject: ":a", predicate: ":p", value: 2 }) { inserted } }',
  );
  expect(await change()).toEqual(event('ADDED', 'a p 2', [1, 2]));
  await service.graphql('mutation { updateStatement(id: ":e", predicate: ":q") { id } }');
  expect(await change()).toEqual(event('CHANGED', 'a q 2', [1], { predicate: { shortId: ':p' } }));
  await fetch(`${service.url}/store?default`, { method: 'DELETE' });
  expect(await change()).toEqual(event('DELETED', 'a p 1', []));
});

test('a deleted annotation still tells the statement that was deleted with it', async () => {
  const { engine } = await apiWith(':a [:e :p] :b . :e :by :kim');
  const service = await startService({ engine });
  const store = watchStore(engine);
  const { change } = await listen(
    service.url,
    'subscription { changes(subject: ":e", kinds: DELETED) { statement { subject { __typename label } } } }',
  );
  await engine.execute('INSERT DATA { :e :by :lee }');
  await service.graphql('mutation { deleteStatements(ids: ":e", cascade: true) { deleted } }');
  const expected = { statement: { subject: { __typename: 'Statement', label: 'a p b' } } };
  expect([await change(), await change()]).toEqual([expected, expected]);
  expect(store.closed).toBe(store.opened);
});

test('a subscriber that stops reading is dropped, and one that keeps up is not', async () => {
  const { engine } = await apiWith('', { limits: { maxBacklog: 3 } });
  const schema = createSchema(engine);
  const document = parse('subscription { changes { statement { object { value } } } }');
  const [slow, quick]: any[] = await Promise.all([subscribe({ schema, document }), subscribe({ schema, document })]);
  for (let value = 0; value < 5; value++) {
    await engine.execute(`INSERT DATA { :a :p ${value} }`);
    expect((await quick.next()).value.data.changes.statement.object.value).toBe(value);
  }
  await expect(slow.next()).rejects.toMatchObject({ extensions: { code: 'LIMIT_EXCEEDED', limit: 'maxBacklog' } });
  expect(await slow.next()).toMatchObject({ done: true });
  await quick.return();
});

test('over SSE, a client that reads nothing is dropped once the socket is full', async () => {
  const { engine } = await apiWith('', { limits: { maxBacklog: 5 } });
  const service = await startService({ engine });
  const { next } = await listen(
    service.url,
    `subscription { changes { statement { object { ${times(50, (index) => `a${index}: value`)} } } } }`,
  );
  const writes = 40;
  for (let index = 0; index < writes; index++)
    await engine.execute(`INSERT DATA { :n${index} :p "${'x'.repeat(20_000)}" }`);
  let event = await next();
  for (let delivered = 1; event.data && delivered < writes; delivered++) event = await next();
  expect(event.errors?.[0].extensions).toMatchObject({ code: 'LIMIT_EXCEEDED', flag: '--max-backlog' });
  expect(await next()).toBe('complete');
});

test('subscriptions are limited, and a client that leaves frees its place', async () => {
  const service = await startService({ limits: { maxSubscriptions: 1 } });
  const query = 'subscription { changes { kind } }';
  const first = await listen(service.url, query);
  const refused = await listen(service.url, query);
  expect((await refused.next()).errors[0].extensions).toMatchObject({ limit: 'maxSubscriptions' });
  first.close();
  await vi.waitFor(
    async () => {
      const second = await listen(service.url, query);
      await service.graphql('mutation { kgsql(query: "INSERT { :a [?e :p] 1 } WHERE {}") { inserted } }');
      expect(await second.next()).toEqual({ data: { changes: { kind: 'ADDED' } } });
    },
    { timeout: 20_000 },
  );
});
