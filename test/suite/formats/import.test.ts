import { describe, expect, it } from 'vitest';
import { importFiles } from '../../../formats/import/import-files.js';
import type { ImportOptions } from '../../../formats/import/stage-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { EXAMPLE, exported, inputOf, linesOf, PREFIXES } from '../../support/formats/documents.js';
import { storedStatements } from '../../support/shared-engine.js';
import { emptyEngine } from '../../support/stores.js';

const turtle = (text: string, name = 'a.ttl') => inputOf(name, PREFIXES + text);
const stored = async (engine: Engine) => linesOf(await storedStatements(engine)).sort();

async function settings(engine: Engine, section: 'prefixes' | 'imports') {
  const reader = await engine.read();
  return Object.fromEntries(await reader.snapshot.settings(section).finally(() => reader.close()));
}

it('stores nothing of any file when one has a bad line, unless told to skip it', async () => {
  const engine = await emptyEngine();
  const inputs = [turtle(':a :p 1 .'), turtle(':b :p 2 .\n:c :p ? .', 'b.ttl')];
  await expect(importFiles(engine, inputs)).rejects.toThrow(/^b.ttl, line 2: .* Nothing was imported.$/);
  expect(await stored(engine)).toEqual([]);
  expect(await settings(engine, 'prefixes')).toEqual({});

  expect(await importFiles(engine, inputs, { skipInvalid: true })).toMatchObject({ inserted: 2, skipped: 1 });
  expect(await stored(engine)).toEqual([':a :p 1', ':b :p 2']);
});

it('adds nothing when a file is imported again', async () => {
  const engine = await emptyEngine();
  const inputs = [turtle(':a :p [ :q 1 ] {| :by :b |} . :a :p :c ~ :e .'), inputOf('a.json', '{"list": [1, 2]}')];
  expect(await importFiles(engine, inputs)).toMatchObject({ statements: 7, inserted: 7 });
  expect(await importFiles(engine, inputs)).toMatchObject({ statements: 7, inserted: 0, replaced: 0 });
  expect(await stored(engine)).toHaveLength(7);
});

it('reports an id that it gives to another triple', async () => {
  const engine = await emptyEngine();
  await importFiles(engine, [turtle(':a :p :b ~ :e .')]);
  expect(await importFiles(engine, [turtle(':a :p :c ~ :e .')])).toMatchObject({ inserted: 0, replaced: 1 });
  expect(await stored(engine)).toEqual([':a :p :c ~:e']);
});

it('warns when edges lead to rows that no table had', async () => {
  const engine = await emptyEngine();
  const warnings: string[] = [];
  await importFiles(engine, [inputOf('Supplier.csv', 'id\n14\n'), inputOf('Parts.csv', 'id\n34\n')]);
  const options = { from: 'supplier', to: 'part', onWarning: (message: string) => warnings.push(message) };
  await importFiles(engine, [inputOf('Shipment.csv', 'supplier,part\n14,34\n')], options);
  expect(warnings).toEqual([expect.stringContaining('line 2: No imported row is <urn:kgsql:default:part34>')]);
});

it('counts every link that leads to no row, in one warning', async () => {
  const engine = await emptyEngine();
  const warnings: string[] = [];
  const onWarning = (message: string) => warnings.push(message);
  await importFiles(engine, [inputOf('N.csv', 'id\n1\n2\n')]);
  const edges = inputOf('e.csv', 'a,b,by\n1,2,1\n1,9,\n9,2,8\n');
  await importFiles(engine, [edges], { from: 'a=N', to: 'b=N', link: ['by=N'], onWarning });
  expect(warnings).toEqual([expect.stringMatching(/^e.csv, line 3: No imported row is <.*n9> .* no row: 3 of 8\./)]);
});

it("takes a node of APOC's that has no label for a row", async () => {
  const warnings: string[] = [];
  const file = inputOf('all.csv', '_id,_labels,_start,_end,_type\n1,,,,\n,,1,1,R\n,,1,2,R\n');
  await importFiles(await emptyEngine(), [file], { onWarning: (message) => warnings.push(message) });
  expect(warnings).toEqual([expect.stringMatching(/line 4: No imported row is <.*node2>/)]);
});

it('never changes a stored prefix', async () => {
  const engine = await emptyEngine();
  await importFiles(engine, [turtle('')]);
  await importFiles(engine, [inputOf('b.ttl', 'PREFIX : <urn:other:> PREFIX new: <urn:new:>')]);
  expect(await settings(engine, 'prefixes')).toEqual({ '': EXAMPLE, new: 'urn:new:' });
});

it('does not let a query see a triple that is only reified, and exports it unasserted', async () => {
  const engine = await emptyEngine();
  await importFiles(engine, [turtle('<< :a :p :b ~ :e >> :by :c .')]);
  expect((await engine.execute('ASK { :a :p :b }')).boolean).toBe(false);
  expect(await exported(engine, 'turtle')).toMatch(/\n:e rdf:reifies <<\( :a :p :b \)>> ;\s+:by :c \.\n$/);
});

describe('a load that takes several transactions', () => {
  const ROWS = 12;
  const input = turtle(
    Array.from({ length: ROWS }, (_, index) => `[] :p ${index} {| :by :b |} . :a :q ${index} .`).join('\n'),
  );

  /** The same engine, with small transactions. It is stopped after the given number of them. */
  function run(engine: Engine, transactions = Infinity, options?: ImportOptions) {
    const controller = new AbortController();
    let committed = 0;
    const small = {
      store: { transactionCapacity: 10 },
      limits: engine.limits,
      read: engine.read.bind(engine),
      commit: (work, request) =>
        engine.commit(work, request).finally(() => {
          if (++committed === transactions) controller.abort();
        }),
    } as Engine;
    return importFiles(small, [input], { ...options, signal: controller.signal });
  }

  it('says what it stored when it is interrupted, and finishes with no duplicates', async () => {
    const engine = await emptyEngine();
    await expect(run(engine, 1)).rejects.toThrow('10 of 36 statements were stored. Run the same command again');
    expect(await stored(engine)).toHaveLength(10);
    await expect(run(engine, 2)).rejects.toMatchObject({ code: 'CANCELLED', details: { stored: 30 } });
    expect(await stored(engine)).toHaveLength(30);

    expect(await run(engine)).toMatchObject({ resumedAfter: 30, inserted: 6 });
    expect(await stored(engine)).toHaveLength(3 * ROWS);
    expect((await engine.execute('SELECT ?n { ?s [?e :p] ?n . ?e :by :b }')).rows).toHaveLength(ROWS);
    expect(await settings(engine, 'imports')).toEqual({});
  });

  it('does not take another import for the interrupted one', async () => {
    const engine = await emptyEngine();
    await expect(run(engine, 1)).rejects.toThrow('10 of 36');
    expect(await run(engine, Infinity, { graph: ':g' })).toMatchObject({ resumedAfter: 0, inserted: 36 });
  });
});
