import { expect, test } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { compactStore } from '../../../storage/open.js';
import { storeOfFormat1 } from '../../support/format-1.js';
import { changesOf } from '../../support/history.js';
import { storedStatements } from '../../support/shared-engine.js';
import { engineAt } from '../../support/stores.js';

test('a statement of format 1 that is changed in place keeps its old value', async () => {
  const { location, statements } = await storeOfFormat1();
  const engine = await engineAt(location);
  const before = await storedStatements(engine);
  const [statement] = before;
  await engine.write((writer) => writer.insert([{ ...statement, object: statement.predicate }]));
  expect(await changesOf(engine, 1)).toMatchObject([{ kind: 'changed', before: statement }]);
  expect(await engine.store.check(new Budget())).toEqual({ statements, faults: [] });
  await engine.write((writer) => writer.revert(1));
  expect(await storedStatements(engine)).toEqual(before);
});

test('a statement of format 1 that one transaction removes and puts back stays in commit 0', async () => {
  const { location } = await storeOfFormat1();
  const engine = await engineAt(location);
  const before = await storedStatements(engine);
  await engine.write(async (writer) => {
    await writer.execute('CLEAR ALL');
    await writer.insert(before);
    await writer.execute('INSERT DATA { <urn:new> <urn:p> 1 }');
  });
  expect((await engine.execute('SELECT ?o { <urn:new> ?p ?o }', { asOf: 0 })).rows).toEqual([]);
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
});

test('a store of format 1 is whole after a compaction', async () => {
  const { location, statements } = await storeOfFormat1();
  await compactStore(location, 0, new Budget());
  expect(await (await engineAt(location)).store.check(new Budget())).toEqual({ statements, faults: [] });
});
