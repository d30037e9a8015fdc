import { expect, test } from 'vitest';
import { ALL_GRAPHS, type Source } from '../../storage/source.js';
import { cypher, testNeo4j } from '../support/neo4j.js';
import {
  budget,
  change,
  collect,
  contents,
  numbered,
  reading,
  statement,
  storeAt,
  storeWith,
  TANGLE,
} from '../support/store-contract.js';

const STATEMENTS = numbered(100, (index) => statement(`s${index}`, 'p', `o${index}`, `e${index}`));

const pattern = (places: object) => ({ kind: 'pattern' as const, places, graphs: ALL_GRAPHS, distinct: false });

/** Walks 100⁶ combinations inside Neo4j, and finds nothing. */
function runaway(source: Source) {
  const free = [0, 1, 2, 3, 4, 5].map((variable) => pattern({ subject: { variable } }));
  const parts = [...free, pattern({ object: { variable: 5 } })];
  return collect(source.solve!({ parts, size: 1, given: new Map(), wanted: [0, 1, 2, 3, 4], repeatsMatter: true }));
}

async function running(): Promise<number> {
  return (await cypher("SHOW TRANSACTIONS YIELD currentQuery WHERE NOT currentQuery STARTS WITH 'SHOW'")).length;
}

const PATIENTLY = { timeout: 20_000, interval: 20 };

test.each(['read', 'write'])('cancelling a %s stops its Cypher', async (kind) => {
  const store = await storeWith(STATEMENTS);
  const client = new AbortController();
  const within = budget(Infinity, client.signal);
  const request = kind === 'read' ? reading(store, runaway, within) : store.write(within, runaway);
  const status =
    "SHOW TRANSACTIONS YIELD currentQuery, currentQueryStatus WHERE currentQuery CONTAINS 's' + '6' AND currentQueryStatus = 'running'";
  await expect.poll(() => cypher(status), PATIENTLY).toHaveLength(1);
  client.abort();
  await expect(request).rejects.toMatchObject({ code: 'CANCELLED' });
  await expect.poll(running, PATIENTLY).toBe(0);
  await change(store, STATEMENTS, []);
});

test('a timeout stops the Cypher', async () => {
  const store = await storeWith(STATEMENTS);
  await expect(reading(store, runaway, budget(300))).rejects.toMatchObject({ code: 'TIMEOUT' });
  await expect.poll(running, PATIENTLY).toBe(0);
});

test("a timeout ends the wait for another process's lock", async () => {
  const [holder, waiter] = [await storeWith([]), await storeAt(testNeo4j())];
  await holder.write(budget(), async () => {
    await expect(waiter.write(budget(200), async () => {})).rejects.toMatchObject({ code: 'TIMEOUT' });
  });
  await change(waiter, [], [TANGLE[0]]);
  expect(await contents(holder)).toEqual([TANGLE[0]]);
});

test('a result is computed no faster than it is read, and closing the snapshot ends it', async () => {
  await reading(await storeWith(STATEMENTS), async (snapshot) => {
    const wanted = [0, 1, 2, 3, 4];
    const parts = wanted.map((variable) => pattern({ subject: { variable } }));
    const endless = snapshot.solve!({ parts, size: 1, given: new Map(), wanted, repeatsMatter: true });
    expect((await endless[Symbol.asyncIterator]().next()).done).toBe(false);
    expect(await running()).toBe(1);
  });
  await expect.poll(running, PATIENTLY).toBe(0);
});
