import { expect, onTestFinished, test } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { importFiles } from '../../../formats/import/import-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { compactStore } from '../../../storage/open.js';
import { lines } from '../../support/commands.js';
import { inputOf } from '../../support/formats/documents.js';
import { backupOf, changesOf } from '../../support/history.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { emptyEngine, emptyLocation, engineAt } from '../../support/stores.js';

/** One transaction of a write that takes several, as an import does. Gives its commit's number. */
async function part(engine: Engine, text: string, continues?: number) {
  return (await engine.commit((writer) => writer.execute(PROLOGUE + text), { continues })).commit!.number;
}

const set = (value: number) => `INSERT DATA { :a [:e :p] ${value} }`;
const REMOVE = 'DELETE WHERE { :a :p ?o }';

test.each([
  ['adds, then changes', 'INSERT DATA { :z :p 0 }', set(1), set(2), ['added', 'changed']],
  ['adds, then deletes', 'INSERT DATA { :z :p 0 }', set(1), REMOVE, ['added', 'deleted']],
  ['changes, then changes back', set(0), set(1), set(0), ['changed', 'changed']],
  ['changes, then deletes', set(0), set(1), REMOVE, ['changed', 'deleted']],
  ['deletes, then adds', set(0), REMOVE, set(1), ['deleted', 'added']],
])(
  'a part that %s a statement starts a new commit, so that no change is lost or repeated',
  async (_, base, first, second, kinds) => {
    const engine = await emptyEngine();
    await part(engine, base);
    expect(await part(engine, first)).toBe(2);
    expect(await part(engine, 'INSERT DATA { :b :p 1 }', 2)).toBe(2);
    expect(await part(engine, `${second} ; INSERT DATA { :c :p 1 }`, 2)).toBe(3);
    expect(await part(engine, 'DELETE DATA { :b :p 1 }', 3)).toBe(3);
    const kindsIn = async (commit: number) => (await changesOf(engine, commit)).map(({ kind }) => kind);
    expect([await kindsIn(2), await kindsIn(3)]).toEqual([
      [kinds[0], 'added'],
      [kinds[1], 'added', 'deleted'],
    ]);
    expect(await lines(engine, 'SELECT ?s { VALUES ?s { :b :c } ?s :p 1 }', { asOf: 2 })).toEqual([':b']);
    expect((await engine.store.check(new Budget())).faults).toEqual([]);

    const backup = await backupOf(engine);
    const copy = await emptyEngine();
    await importFiles(copy, [inputOf('backup.kgsql', backup)]);
    expect(await backupOf(copy)).toBe(backup);
  },
);

test('a subscriber that meets a growing commit gets each change once', async () => {
  const engine = await emptyEngine();
  await part(engine, set(1));
  const feed = await engine.follow({ after: 0 });
  onTestFinished(async () => void (await feed.return()));
  const next = async () => {
    const { commit, kind } = (await feed.next()).value!.change;
    return `${commit} ${kind}`;
  };
  expect(await next()).toBe('1 added');
  await part(engine, 'INSERT DATA { :b :p 1 }', 1);
  expect(await next()).toBe('1 added');
  await part(engine, REMOVE, 1);
  expect(await next()).toBe('2 deleted');
});

test('a commit whose changes have been dropped takes no further part', async () => {
  const location = await emptyLocation();
  let engine = await engineAt(location);
  await part(engine, set(1));
  await engine.close();
  await compactStore(location, 1, new Budget());
  engine = await engineAt(location);
  expect(await part(engine, 'INSERT DATA { :b :p 1 }', 1)).toBe(2);
  expect(await changesOf(engine)).toHaveLength(1);
});

test('a backup that changes a statement in two parts of one commit is refused', async () => {
  const engine = await emptyEngine();
  Object.assign(engine.store, { transactionCapacity: 1 });
  const backup = [
    '{"format":"kgsql","version":2,"history":true}',
    '{"base":0}',
    '{"commit":1,"time":"2024-03-05"}',
    '["urn:a","urn:p","urn:b","urn:e"]',
    '{"deleted":"urn:e"}',
    '{"changes":2,"latest":1}',
  ];
  await expect(importFiles(engine, [inputOf('a.kgsql', backup.join('\n'))])).rejects.toThrow('twice in commit 1');
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
});
