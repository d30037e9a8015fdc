import { createHash } from 'node:crypto';
import { readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { expect, test } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { openStore } from '../../storage/open.js';
import { lines } from '../support/commands.js';
import { runCli } from '../support/service.js';
import { engineAt, temporaryFolder } from '../support/stores.js';

const PAGE = 8192;
const noise = (length: number) => createHash('shake256', { outputLength: length }).update('seed').digest();

async function storeWith(values: string[]): Promise<string> {
  const data = temporaryFolder();
  const engine = await engineAt({ data });
  await engine.execute(`INSERT DATA { <urn:a> <urn:p> ${values.map((value) => `"${value}"`).join(', ')} }`);
  await engine.close();
  return data;
}

function damage(data: string, change: (bytes: Buffer) => Buffer, name = 'data.mdb'): Buffer {
  const file = join(data, name);
  const bytes = change(readFileSync(file));
  writeFileSync(file, bytes);
  // A fresh file is given time to settle.
  utimesSync(file, 0, 0);
  return bytes;
}

const manyValues = (count: number, length = 1) => Array.from({ length: count }, (_, n) => `${n}`.padEnd(length, ' x'));

test.each<[string, (bytes: Buffer) => Buffer, string]>([
  ['empty', () => Buffer.alloc(0), 'is empty'],
  ['cut inside its header', (bytes) => bytes.subarray(0, 200), 'has been cut short, at 200 bytes'],
  ['cut after its header', (bytes) => bytes.subarray(0, 2 * PAGE), 'has been cut short'],
  ['cut in half', (bytes) => bytes.subarray(0, bytes.length / 2), 'has been cut short'],
  ['one byte short', (bytes) => bytes.subarray(0, -1), 'has been cut short'],
  ['a line of text', () => Buffer.from('version https://git-lfs\n'), 'does not start as a store does'],
  ['noise', (bytes) => noise(bytes.length), 'does not start as a store does'],
  ['zeros', (bytes) => bytes.fill(0), 'does not start as a store does'],
  ['noise in its second page', (bytes) => bytes.fill(noise(PAGE), PAGE, 2 * PAGE), 'has a damaged header'],
  ['noise after its header', (bytes) => bytes.fill(noise(PAGE), 2 * PAGE), 'is damaged at byte'],
  ['zeros in its second half', (bytes) => bytes.fill(0, bytes.length / 2), 'is damaged at byte'],
])('a data file that is %s is refused with a message, and left as it is', async (_, change, message) => {
  const data = await storeWith([...manyValues(500), 'long '.repeat(9000)]);
  const bytes = damage(data, change);
  for (const readOnly of [true, false]) {
    await expect(openStore({ data, readOnly })).rejects.toMatchObject({
      code: 'STORE_UNAVAILABLE',
      message: expect.stringContaining(`The store in ${data} is damaged: data.mdb ${message}`),
    });
  }
  expect(readFileSync(join(data, 'data.mdb')).equals(bytes)).toBe(true);
});

test('every command reports a truncated file', async () => {
  const data = await storeWith(manyValues(500));
  damage(data, (bytes) => bytes.subarray(0, bytes.length / 2));
  const commands = [['check'], ['export'], ['query', 'CLEAR ALL'], ['serve'], ['import', 'examples/example.kgsql']];
  for (const { code, stderr } of await Promise.all(commands.map((words) => runCli([...words, '--data', data])))) {
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^STORE_UNAVAILABLE: .* cut short.*backup/m)]);
  }
});

test('check finds a damaged page that lies too deep for opening to see', async () => {
  const data = await storeWith(manyValues(3000, 1500));
  damage(data, (bytes) => {
    const page = Math.floor(bytes.indexOf('"2900 x x') / PAGE) * PAGE;
    return bytes.fill(noise(PAGE), page, page + PAGE);
  });
  const { store } = await engineAt({ data, readOnly: true });
  await expect(store.check(new Budget())).rejects.toThrow('data.mdb is damaged at byte');
});

test('a sound file that ends before its last free page opens', async () => {
  const data = await storeWith(['one']);
  damage(data, (bytes) => {
    for (const lastPage of [144, PAGE + 144]) bytes.writeUInt32LE(bytes.readUInt32LE(lastPage) + 3, lastPage);
    return bytes;
  });
  expect(await lines(await engineAt({ data }), 'SELECT ?o { ?s ?p ?o }')).toEqual(['"one"']);
});

test("another program's LMDB file is no store to a reader", async () => {
  const data = temporaryFolder();
  await open({ path: data, noSubdir: false, pageSize: PAGE, overlappingSync: false }).close();
  damage(data, (bytes) => bytes);
  await expect(openStore({ data, readOnly: true })).rejects.toThrow('its table "meta" is missing');
});

test.each(['lock.mdb', 'writer.mdb-lock'])('damage to %s, which holds no data, is repaired', async (name) => {
  const data = await storeWith(['one']);
  for (const change of [(bytes: Buffer) => noise(bytes.length), (bytes: Buffer) => bytes.subarray(0, 200)]) {
    damage(data, change, name);
    const engine = await engineAt({ data });
    await engine.execute('INSERT DATA { <urn:a> <urn:p> "two" }');
    expect(await lines(engine, 'SELECT ?o { ?s ?p ?o } ORDER BY ?o')).toEqual(['"one"', '"two"']);
    await engine.close();
  }
});

test('a damaged writer lock fails writes with the way out', async () => {
  const data = await storeWith(['one']);
  damage(data, (bytes) => noise(bytes.length), 'writer.mdb');
  const engine = await engineAt({ data });
  await expect(engine.execute('CLEAR ALL')).rejects.toThrow(/writer\.mdb.*can be removed/);
  rmSync(join(data, 'writer.mdb'));
  expect((await engine.execute('CLEAR ALL')).deleted).toBe(1);
});
