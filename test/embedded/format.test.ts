import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { openStore } from '../../storage/open.js';
import { lines, run } from '../support/commands.js';
import { folderOfFormat1 } from '../support/format-1.js';
import { boundsOf } from '../support/history.js';
import { runCli } from '../support/service.js';
import { engineAt } from '../support/stores.js';

const MINTED = 'kgsql:e0db881764c950e6d23f7d41:1';

test('a store of format 1 opens whole, and takes new writes', async () => {
  const engine = await engineAt({ data: folderOfFormat1() });
  expect(await engine.store.check(new Budget())).toEqual({ statements: 307, faults: [] });
  const shipment = ':acme [?e :ships] :bolt . ?e [:q :quantity] ?n . :q :source [ rdfs:label ?label ; :pages ?pages ]';
  expect(await lines(engine, `SELECT ?e ?n ?label ?pages { ${shipment} }`)).toEqual([
    `${MINTED} 007 "Crème brûlée"@fr-CA -3`,
  ]);
  expect(await lines(engine, 'SELECT ?g { GRAPH ?g { [:bolt :Part] } }')).toEqual([':g']);
  expect(await lines(engine, 'SELECT ?s ?v { ?s :weighs [?v :gram] }')).toEqual(['"text" "5"^^:gram']);
  expect(await lines(engine, 'SELECT (SUM(?n) AS ?sum) { :series :holds ?n }')).toEqual(['8955050']);
  expect(await engine.write((writer) => writer.prefixes())).toEqual(new Map([['', 'http://example.org/']]));

  expect((await run(engine, 'INSERT DATA { :acme :ships :bolt, :nut }')).inserted).toBe(1);
  expect(await engine.store.check(new Budget())).toEqual({ statements: 308, faults: [] });
});

test('a store of a newer format is refused, and left as it is', async () => {
  const data = folderOfFormat1();
  const root = open({ path: data, noSubdir: false, overlappingSync: false });
  const meta = root.openDB('meta', { encoding: 'string' });
  meta.putSync('state', JSON.stringify({ ...JSON.parse(meta.get('state')), format: 3 }));
  await root.close();
  const before = readFileSync(join(data, 'data.mdb'));
  await expect(openStore({ data })).rejects.toThrow('has format version 3, and this kgsql reads up to version 2');
  await expect(openStore({ data })).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
  expect(readFileSync(join(data, 'data.mdb')).equals(before)).toBe(true);
});

test('what it held is commit 0, and only a write migrates it', async () => {
  const data = folderOfFormat1();
  const before = readFileSync(join(data, 'data.mdb'));
  for (const words of [['query', 'ASK {}', '--as-of', '0'], ['export', '--history'], ['log'], ['check']])
    expect((await runCli([...words, '--data', data])).code).toBe(0);
  const engine = await engineAt({ data });
  await engine.write(async () => {});
  expect(readFileSync(join(data, 'data.mdb')).equals(before)).toBe(true);

  expect((await run(engine, 'CLEAR ALL')).commit).toMatchObject({ number: 1, deleted: 307 });
  expect(await boundsOf(engine)).toEqual({ oldest: 0, latest: 1 });
  expect(await lines(engine, 'SELECT (SUM(?n) AS ?sum) { :series :holds ?n }', { asOf: 0 })).toEqual(['8955050']);
  await engine.write((writer) => writer.revert(1));
  expect(await engine.store.check(new Budget())).toEqual({ statements: 307, faults: [] });

  // The first release reads this record: its number keeps a new process out, and it gives a running one nothing to change.
  const root = open({ path: data, noSubdir: false, overlappingSync: false });
  expect(JSON.parse(root.openDB('meta', { encoding: 'string' }).get('state'))).toEqual({
    format: 2,
    nextMinted: expect.any(Number),
    nextTerm: expect.any(Number),
    nextPage: expect.any(Number),
  });
  await root.close();
});
