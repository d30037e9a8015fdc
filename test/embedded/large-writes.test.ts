import { cpSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { iri, literal } from '../../core/terms/term.js';
import { lines, run } from '../support/commands.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

/** Enough text for its commit to be made in a worker. */
function manyDrafts(word: string) {
  return Array.from({ length: 100 }, (_, index) => ({
    subject: iri(`urn:s${index}`),
    predicate: iri('urn:p'),
    object: literal(`${word} ${index}${' '.repeat(11_000)}`),
  }));
}

test('large and small writes share a turn, and one that fails leaves nothing', async () => {
  const engine = await engineAt({ data: temporaryFolder() });
  const outcomes = await Promise.allSettled([
    engine.write((writer) => writer.insert([{ ...manyDrafts('')[0], object: literal('before') }])),
    engine.write((writer) => writer.insert(manyDrafts('kept'))),
    engine.write(async (writer) => {
      await writer.insert(manyDrafts('lost'));
      throw new Error('Changed my mind.');
    }),
    run(engine, 'INSERT DATA { :a :p "after" }'),
  ]);
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected', 'fulfilled']);
  expect(await lines(engine, 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER CONTAINS(?o, "kept") }')).toEqual(['100']);
  expect(await engine.store.check(new Budget())).toEqual({ statements: 102, faults: [] });
});

test('a large write that goes on for long lets the store be opened, unchanged, and may add more terms', async () => {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  await engine.write(async (writer) => {
    await writer.insert(manyDrafts('early'));
    for (let round = 0; round < 10; round++) {
      await sleep(100);
      const other = await engineAt({ data });
      expect(await other.store.check(new Budget())).toEqual({ statements: 0, faults: [] });
    }
    await writer.insert(manyDrafts('late'));
  });
  expect(await engine.store.check(new Budget())).toEqual({ statements: 200, faults: [] });
});

test.each(['link', 'folder'])('a large write goes to the open store, though its %s now holds a copy', async (name) => {
  const parent = temporaryFolder();
  const at = (entry: string) => join(parent, entry);
  await (await engineAt({ data: at('folder') })).close();
  cpSync(at('folder'), at('copy'), { recursive: true });
  symlinkSync(at('folder'), at('link'), 'junction');
  const engine = await engineAt({ data: at('link') });
  renameSync(at(name), at('former'));
  renameSync(at('copy'), at(name));

  await engine.write((writer) => writer.insert(manyDrafts('kept')));
  expect(await engine.store.check(new Budget())).toEqual({ statements: 100, faults: [] });
  const copy = await engineAt({ data: at(name) });
  expect(await copy.store.check(new Budget())).toEqual({ statements: 0, faults: [] });
});
