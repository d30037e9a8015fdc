import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isMintedId } from '../../../core/terms/minted-id.js';
import type { Statement } from '../../../core/terms/statement.js';
import { openStore } from '../../../storage/open.js';
import type { Store, Transaction } from '../../../storage/store.js';
import {
  apply,
  budget,
  byId,
  change,
  contents,
  reading,
  scanned,
  statement,
  storeAt,
  storeWith,
  TANGLE,
} from '../../support/store-contract.js';
import { emptyLocation } from '../../support/stores.js';

const prefixesOf = (store: Store) => reading(store, async (snapshot) => new Map(await snapshot.settings('prefixes')));

test('nodes become statements and cease to be, in any order', async () => {
  const name = fc.constantFrom('a', 'b', 'c', 'd', 'e');
  const edit = fc.record({
    id: name,
    parts: fc.option(fc.tuple(name, name, name, fc.constantFrom('a', 'g', undefined)), { freq: 3 }),
  });
  const rounds = fc.sample(fc.uniqueArray(edit, { selector: ({ id }) => id, minLength: 1 }), { seed: 7, numRuns: 24 });
  const store = await storeWith([]);
  const model = new Map<string, Statement>();
  for (let round = 0; round < rounds.length; round += 3) {
    await store.write(budget(), async (transaction) => {
      for (const edits of rounds.slice(round, round + 3)) {
        const removed = edits.flatMap(({ id }) => model.get(id) ?? []);
        for (const { id, parts } of edits) {
          if (parts) model.set(id, statement(parts[0], parts[1], parts[2], id, parts[3]));
          else model.delete(id);
        }
        await apply(
          transaction,
          removed,
          edits.flatMap(({ id }) => model.get(id) ?? []),
        );
        expect(await scanned(transaction)).toEqual(byId([...model.values()]));
      }
    });
    expect(await contents(store)).toEqual(byId([...model.values()]));
    expect(await store.check(budget())).toEqual({ statements: model.size, faults: [] });
  }
});

test('a write that throws, or is cancelled, leaves nothing', async () => {
  const store = await storeWith(TANGLE);
  const spoil = async (transaction: Transaction) => {
    await apply(transaction, TANGLE.slice(0, 4), [statement('x', 'y', '"z"', 'e1')]);
    await transaction.set('prefixes', 'x', 'urn:x:');
  };
  const failure = new Error('second thoughts');
  await expect(
    store.write(budget(), (transaction) => spoil(transaction).then(() => Promise.reject(failure))),
  ).rejects.toBe(failure);
  await expect(store.write(budget(100_000, AbortSignal.abort()), spoil)).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await contents(store)).toEqual(byId(TANGLE));
  expect(await prefixesOf(store)).toEqual(new Map());
  expect((await store.check(budget())).faults).toEqual([]);
});

test('readers do not see a write before it commits', async () => {
  const store = await storeWith([]);
  await store.write(budget(), async (transaction) => {
    await apply(transaction, [], TANGLE);
    expect(await contents(store)).toEqual([]);
  });
});

test('statements and settings outlast the store, and minted ids never repeat', async () => {
  const location = await emptyLocation();
  const mintTwo = (transaction: Transaction) =>
    [transaction.mint(), transaction.mint()].map((id) => transaction.terms.termOf(id));
  const first = await openStore(location);
  const writing = first.write(budget(), async (transaction) => {
    await apply(transaction, [], TANGLE);
    for (const key of ['', '__proto__', 'gone']) await transaction.set('prefixes', key, `urn:${key}:`);
    await transaction.set('prefixes', 'gone', undefined);
    await transaction.set('imports', 'file', '{"done": 3}');
    expect(new Map(await transaction.settings('imports'))).toEqual(new Map([['file', '{"done": 3}']]));
    return mintTwo(transaction);
  });
  await first.close();

  const second = await storeAt(location);
  expect(await contents(second)).toEqual(byId(TANGLE));
  expect(await prefixesOf(second)).toEqual(
    new Map([
      ['', 'urn::'],
      ['__proto__', 'urn:__proto__:'],
    ]),
  );
  const minted = [...(await writing), ...(await second.write(budget(), async (transaction) => mintTwo(transaction)))];
  expect(new Set(minted.filter(isMintedId)).size).toBe(4);
});

test('writers take turns, so none loses an update', async () => {
  const store = await storeWith([]);
  const increment = () =>
    store.write(budget(), async (transaction) => {
      const [count] = await transaction.countStatements([{}]);
      await sleep(1);
      await apply(transaction, [], [statement('a', 'p', 'b', `e${count}`)]);
      return count;
    });
  expect(await Promise.all(Array.from({ length: 8 }, increment))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test('a writer that times out in the queue never runs, and holds up nobody', async () => {
  const store = await storeWith([]);
  await store.write(budget(), async () => {
    await expect(store.write(budget(20), (transaction) => apply(transaction, [], TANGLE))).rejects.toMatchObject({
      code: 'TIMEOUT',
    });
  });
  await change(store, [], [TANGLE[0]]);
  expect(await contents(store)).toEqual([TANGLE[0]]);
});

test('a frozen snapshot does not change', async () => {
  const store = await storeWith(TANGLE);
  const frozen = await store.read(budget(), { frozen: true });
  const writing = change(store, TANGLE, []);
  await Promise.race([writing, sleep(300)]);
  expect(await scanned(frozen)).toEqual(byId(TANGLE));
  await frozen.close();
  await writing;
  expect(await contents(store)).toEqual([]);
});

test('a store that is opened read-only can be read and checked, and refuses writes', async () => {
  const location = await emptyLocation();
  const writable = await openStore(location);
  await change(writable, [], TANGLE);
  await writable.close();
  const store = await storeAt({ ...location, readOnly: true });
  await expect(change(store, TANGLE, [])).rejects.toMatchObject({ code: 'READ_ONLY' });
  expect(await store.check(budget())).toEqual({ statements: TANGLE.length, faults: [] });
});
