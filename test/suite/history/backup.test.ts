import { expect, test } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { importFiles } from '../../../formats/import/import-files.js';
import { lines, run } from '../../support/commands.js';
import { inputOf } from '../../support/formats/documents.js';
import { backupOf, boundsOf } from '../../support/history.js';
import { emptyEngine } from '../../support/stores.js';

/** Version 2 of the file, as backups in the field hold it. This text never changes. */
const BACKUP = `{"format":"kgsql","version":2,"history":true}
{"prefix":"x","namespace":"urn:x:"}
{"base":7,"time":"2024-03-05T10:00:00.000Z"}
["urn:x:a","urn:x:p","\\"one\\"","urn:x:e","urn:x:g"]
{"commit":8,"time":"2024-03-05T11:00:00.000Z","author":"kim","message":"Two"}
["urn:x:a","urn:x:p","\\"two\\"","urn:x:e"]
["urn:x:e","urn:x:by","urn:x:kim","_:f"]
{"commit":9,"time":"2024-03-05T11:00:00.000Z"}
["urn:x:b","urn:x:p","\\"three\\"","urn:x:h"]
{"deleted":"_:f"}
{"changes":5,"latest":9}
`;

const input = (text: string) => inputOf('backup.kgsql', text);

test('a backup restores under its own numbers and times, and is written again as it was', async () => {
  const engine = await emptyEngine();
  await importFiles(engine, [input(BACKUP)]);
  expect(await boundsOf(engine)).toEqual({ oldest: 7, latest: 9 });
  expect((await engine.execute('SELECT ?o { x:a x:p ?o }', { asOf: '2024-03-05T10:30Z' })).rows).toEqual([['"one"']]);
  expect(await backupOf(engine)).toBe(BACKUP);
  expect((await engine.store.check(new Budget())).faults).toEqual([]);
});

test('a backup keeps triple terms, with the blank nodes and the text inside them', async () => {
  const original = await emptyEngine();
  const claim = '<<( _:x :says <<( "a b" :name "\\" )>>\\n"@ar--rtl )>> )>>';
  await run(original, `INSERT DATA { :kim :doubts ${claim} . ${claim} :by :lee . _:x :name "X" }`);
  await run(original, 'DELETE WHERE { :kim :doubts ?t }');
  const backup = await backupOf(original);
  // On Neo4j both engines use one database, which this empties.
  const restored = await emptyEngine();
  await importFiles(restored, [input(backup)]);
  expect(await backupOf(restored)).toBe(backup);
  const query = `SELECT ?name (STRLEN(?text) AS ?length) (LANGDIR(?text) AS ?direction) {
    :kim :doubts ?t . ?t :by :lee BIND(SUBJECT(?t) AS ?x) BIND(OBJECT(OBJECT(?t)) AS ?text) ?x :name ?name }`;
  expect(await lines(restored, query)).toEqual([]);
  expect(await lines(restored, query, { asOf: '1' })).toEqual(['"X" 6 "rtl"']);
});

test('an interrupted restore is finished by running it again', async () => {
  const engine = await emptyEngine();
  const controller = new AbortController();
  const onProgress = ({ phase, statements }: any) => phase === 'storing' && statements > 1 && controller.abort();
  await expect(importFiles(engine, [input(BACKUP)], { signal: controller.signal, onProgress })).rejects.toThrow(
    'Run the same command again',
  );
  expect((await boundsOf(engine)).latest).toBe(8);
  await importFiles(engine, [input(BACKUP)]);
  expect(await backupOf(engine)).toBe(BACKUP);
});

test.each([
  ['is cut short', BACKUP.replace(/\{"changes.*\n/, ''), /cut short/],
  ['has lost a line', BACKUP.replace(/\{"deleted.*\n/, ''), /line 10.*written with 5 changes/s],
  ['skips a commit', BACKUP.replace('"commit":9', '"commit":10'), /line 8.*Expected commit 9/s],
  ['goes back in time', BACKUP.replace('T11:00:00.000Z"}', 'T09:00:00.000Z"}'), /earlier time/],
  ['has no base', BACKUP.replace(/\{"base.*\n/, ''), /before the line with "base"/],
])('a backup that %s is refused, and nothing is written', async (_, text, message) => {
  const engine = await emptyEngine();
  await expect(importFiles(engine, [input(text)])).rejects.toThrow(message);
  expect(await engine.store.check(new Budget())).toEqual({ statements: 0, faults: [] });
  expect((await boundsOf(engine)).latest).toBe(0);
});

test('a backup is restored by itself, or not at all', async () => {
  const engine = await emptyEngine();
  await expect(importFiles(engine, [input(BACKUP), inputOf('a.nt', '<urn:a> <urn:b> <urn:c> .')])).rejects.toThrow(
    'by itself',
  );
  await expect(importFiles(engine, [input(BACKUP)], { graph: 'urn:g' })).rejects.toThrow('by itself');
});
