import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { openStore } from '../../storage/open.js';
import { lines, run } from '../support/commands.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const MINTED = 'kgsql:e0db881764c950e6d23f7d41:1';

/** The fixture was written by the first release. It must never be made again. */
function storeOfFormat1(): string {
  const folder = temporaryFolder();
  const fixture = new URL('../fixtures/embedded-format-1.mdb.gz', import.meta.url);
  writeFileSync(join(folder, 'data.mdb'), gunzipSync(readFileSync(fixture)));
  return folder;
}

test('a store of format 1 opens whole, and takes new writes', async () => {
  const engine = await engineAt({ data: storeOfFormat1() });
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
  const data = storeOfFormat1();
  const root = open({ path: data, noSubdir: false, overlappingSync: false });
  const meta = root.openDB('meta', { encoding: 'string' });
  meta.putSync('state', JSON.stringify({ ...JSON.parse(meta.get('state')), format: 2 }));
  await root.close();
  const before = readFileSync(join(data, 'data.mdb'));
  await expect(openStore({ data })).rejects.toThrow('has format version 2, and this kgsql reads up to version 1');
  await expect(openStore({ data })).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
  expect(readFileSync(join(data, 'data.mdb')).equals(before)).toBe(true);
});
