import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { FETCH_SIZE } from '../../storage/neo4j/connection/server.js';
import { openStore } from '../../storage/open.js';
import { ALL_GRAPHS } from '../../storage/source.js';
import { testNeo4j, wipedNeo4j } from '../support/neo4j.js';
import { Neo4jProxy } from '../support/neo4j-proxy.js';
import {
  apply,
  budget,
  change,
  collect,
  contents,
  numbered,
  reading,
  statement,
  storeAt,
  TANGLE,
} from '../support/store-contract.js';

const UNAVAILABLE = { code: 'STORE_UNAVAILABLE' };
const [first, second] = TANGLE;

async function proxiedStore() {
  const proxy = await Neo4jProxy.before(await wipedNeo4j());
  return { proxy, store: await storeAt(proxy.location) };
}

test('requests fail while the server is away, and work again once it is back', async () => {
  const { proxy, store } = await proxiedStore();
  await change(store, [], [first]);
  const interrupted = store.write(budget(), async (transaction) => {
    await apply(transaction, [first], []);
    await proxy.goDown();
    await apply(transaction, [], [second]);
  });
  await expect(interrupted).rejects.toMatchObject(UNAVAILABLE);
  await expect(contents(store)).rejects.toMatchObject(UNAVAILABLE);
  await expect(change(store, [], [second])).rejects.toMatchObject(UNAVAILABLE);
  await expect(openStore(proxy.location)).rejects.toThrow(`Neo4j at ${proxy.location.neo4j} cannot be reached`);

  await proxy.comeUp();
  await change(store, [], [second]);
  expect(await contents(store)).toEqual([first, second]);
});

test.each([
  ['reset', 0],
  ['reset', 1500],
  ['ignore', 1500],
] as const)('no request fails when a proxy will %s connections that were idle for %i ms', async (onNextUse, idleMs) => {
  const { proxy, store } = await proxiedStore();
  const count = () => reading(store, (snapshot) => snapshot.countStatements([{}]));
  const dropTwelve = async () => {
    await Promise.all(Array.from({ length: 12 }, count));
    await sleep(idleMs);
    proxy.dropConnections(onNextUse);
  };
  await dropTwelve();
  await change(store, [], [first]);
  await dropTwelve();
  const answers = await Promise.all(Array.from({ length: 6 }, () => Promise.all([contents(store), count()])));
  expect(answers).toEqual(Array(6).fill([[first], [1]]));
});

test('replacing dropped connections does not end a transaction on a sound one', async () => {
  const { proxy, store } = await proxiedStore();
  await Promise.all([contents(store), contents(store), contents(store)]);
  await store.write(budget(), async (transaction) => {
    await apply(transaction, [], [first]);
    proxy.dropConnections('reset', { exceptLastUsed: true });
    expect(await contents(store)).toEqual([]);
    await apply(transaction, [], [second]);
  });
  expect(await contents(store)).toEqual([first, second]);
});

test('a result that is cut short is an error, not a shorter result', async () => {
  const { proxy, store } = await proxiedStore();
  await change(
    store,
    [],
    numbered(5 * FETCH_SIZE, (index) => statement('a', 'p', 'b', `e${index}`)),
  );
  const read = reading(store, async (snapshot) => {
    const matches = snapshot.match({ size: 1, given: {}, wanted: ['id'], graphs: ALL_GRAPHS, distinct: false });
    for await (const _ of matches) await proxy.goDown();
  });
  await expect(read).rejects.toMatchObject(UNAVAILABLE);
});

test('a server that stops answering fails the requests that wait for it', async () => {
  const { proxy, store } = await proxiedStore();
  await Promise.all([contents(store), contents(store), contents(store), contents(store)]);
  proxy.silent = true;
  const requests = [contents(store), change(store, [], [first]), change(store, [], [first])];
  await Promise.all(requests.map((request) => expect(request).rejects.toMatchObject(UNAVAILABLE)));

  proxy.silent = false;
  await change(store, [], [second]);
  expect(await contents(store)).toEqual([second]);
});

test.each([
  ['request', 0],
  ['answer', 1],
] as const)("losing a commit's %s is reported as an unknown outcome, and nothing runs twice", async (lost, stored) => {
  const { proxy, store } = await proxiedStore();
  let runs = 0;
  proxy.cutCommit = lost;
  const write = store.write(budget(), (transaction) =>
    apply(transaction, [], [statement('a', 'p', 'b', `run${++runs}`)]),
  );
  await expect(write).rejects.toMatchObject({ ...UNAVAILABLE, message: expect.stringContaining('outcome is unknown') });
  expect(runs).toBe(1);
  expect(await store.check(budget())).toEqual({ statements: stored, faults: [] });
});

test('the timeout ends the wait for a commit that a living server never confirms', async () => {
  const { proxy, store } = await proxiedStore();
  proxy.muteCommit = true;
  await expect(store.write(budget(1000), async () => {})).rejects.toMatchObject({
    ...UNAVAILABLE,
    details: { outcome: 'unknown' },
  });
  await change(store, [], [first]);
});

test('opening a read sends nothing, and a pattern with a new constant is one query', async () => {
  const { proxy, store } = await proxiedStore();
  await change(store, [], TANGLE);
  const lookUp = ({ subject, predicate }: typeof first) =>
    reading(store, async (snapshot) => {
      const given = { subject: snapshot.terms.idOf(subject), predicate: snapshot.terms.idOf(predicate) };
      await snapshot.estimate([given]);
      await collect(snapshot.match({ size: 1, given, wanted: ['object'], graphs: ALL_GRAPHS, distinct: false }));
    });
  await lookUp(first);
  proxy.sent = '';
  await reading(store, async () => {});
  expect(proxy.sent).toBe('');
  await lookUp(TANGLE[7]);
  expect(proxy.sent.match(/MATCH/g)).toHaveLength(1);
});

test('writers of different stores take turns', async () => {
  const location = await wipedNeo4j();
  const stores = [await storeAt(location), await storeAt({ neo4j: location.neo4j.replace(/^bolt/, 'neo4j') })];
  const counts = Array.from({ length: 10 }, (_, turn) =>
    stores[turn % 2].write(budget(), async (transaction) => {
      const [count] = await transaction.countStatements([{ predicate: first.predicate }]);
      await apply(transaction, [], [statement('a', 'p', 'b', `e${turn}`)]);
      return count;
    }),
  );
  expect((await Promise.all(counts)).sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});

test('a wrong database or address is explained, with no secret', async () => {
  await expect(openStore({ ...testNeo4j(), database: 'missing' })).rejects.toThrow(/no database of that name/);
  await expect(openStore({ neo4j: 'http://127.0.0.1' })).rejects.toThrow(/looks like bolt:/);
  const withPassword = testNeo4j().neo4j.replace('//', '//neo4j:hunter2@');
  await expect(openStore({ neo4j: withPassword })).rejects.toThrow(/^(?!.*hunter2).*NEO4J_PASSWORD/);
});
