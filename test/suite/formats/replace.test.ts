import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../../formats/import/import-files.js';
import { inputsAt } from '../../../formats/import/import-input.js';
import type { ImportOptions } from '../../../formats/import/stage-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { describeImport } from '../../../server/cli/import-display.js';
import { exported, inputOf, linesOf, PREFIXES } from '../../support/formats/documents.js';
import { expectSameQuads } from '../../support/formats/same-quads.js';
import { storedStatements } from '../../support/shared-engine.js';
import { emptyEngine, temporaryFolder } from '../../support/stores.js';

const REPLACE = { replace: true };
const EDGES = { from: 'supplier', to: 'part', type: 'ships' };
const NO_CHANGE = { inserted: 0, replaced: 0, removed: 0 };
const stored = async (engine: Engine) => linesOf(await storedStatements(engine)).sort();
const whole = async (engine: Engine) => (await storedStatements(engine)).map((each) => JSON.stringify(each)).sort();

async function load(engine: Engine, name: string, text: string, options: ImportOptions = {}) {
  const warnings: string[] = [];
  const input = inputOf(name, /\.(ttl|trig)$/.test(name) ? PREFIXES + text : text);
  const report = await importFiles(engine, [input], { ...options, onWarning: (warning) => warnings.push(warning) });
  return { ...report, warnings: warnings.filter((warning) => !warning.includes('No imported row')) };
}

async function startingWith(name: string, text: string, options?: ImportOptions) {
  const engine = await emptyEngine();
  await load(engine, 'prefixes.ttl', '');
  await load(engine, name, text, options);
  return engine;
}

it.each([
  ['a.csv', 'id,name,city\n1,Ann,Olso\n2,Bo,Lyon\n', {}],
  ['a.csv', 'name,city\nAnn,Olso\nBo,Lyon\nBo,Lyon\n', {}],
  ['a.csv', 'supplier,part,via\n1,1,Olso\n1,1,Lyon\n2,1,Lyon\n', EDGES],
  ['a.json', '[{"n": 1, "at": {"city": "Olso"}}, {"n": 2, "at": {"city": "Lyon"}, "all": [1, 1, 2]}]', {}],
  ['a.json', '{"route": ["Rome", "Olso", "Lyon"]}', {}],
  ['a.ttl', ':a :p [ :q [ :r "Olso" ] ], [ :q [ :r "Lyon" ] ] {| :by ( 1 2 ) |} .', {}],
  ['a.trig', '_:g { :a :p "Olso" ~ :e } :b :p _:g .', {}],
  ['a.jsonld', '{"@context": {"@vocab": "urn:"}, "n": 1, "at": [{"city": "Olso"}, {"city": "Lyon"}]}', {}],
  ['a.kgsql', '{"format":"kgsql","version":1}\n["_:a","urn:p","\\"Olso\\"","_:e"]\n{"statements":1}', {}],
])('makes one change of one corrected value in %s: %j', async (name, text, options) => {
  const engine = await startingWith(name, text, options);
  const before = await whole(engine);
  const edited = text.replace('Olso', 'Oslo');
  const report = await load(engine, name, edited, { ...options, ...REPLACE });
  expect(report).toMatchObject({ ...NO_CHANGE, replaced: 1, warnings: [] });
  expect(await whole(engine)).toEqual(before.map((statement) => statement.replace('Olso', 'Oslo')).sort());

  expect(await load(engine, name, edited, { ...options, ...REPLACE })).toMatchObject(NO_CHANGE);
  expect(await load(engine, name, edited, options)).toMatchObject({ ...NO_CHANGE, warnings: [] });
});

it('keeps the notes on edges that stay, wherever their rows move, and gives none to a new edge', async () => {
  const engine = await startingWith('a.csv', 'supplier,part,qty\n1,1,500\n1,2,30\n2,1,7\n', EDGES);
  await engine.execute('INSERT { ?e :checked ?qty } WHERE { ?s [?e :ships] ?o . ?e :qty ?qty }');
  const report = await load(engine, 'a.csv', 'supplier,part,qty\n3,3,7\n1,2,31\n1,1,500\n', { ...EDGES, ...REPLACE });
  expect(report).toMatchObject({ inserted: 2, replaced: 1, removed: 2 });
  expect(report.warnings).toEqual([expect.stringMatching(/Annotations from elsewhere stay .*: 1\./)]);
  const { rows } = await engine.execute(
    'SELECT (STR(?qty) AS ?q) (STR(?was) AS ?w) { ?s [?e :ships] ?o . ?e :qty ?qty OPTIONAL { ?e :checked ?was } } ORDER BY ?qty',
  );
  expect(rows).toEqual([
    ['"7"', undefined],
    ['"31"', '"30"'],
    ['"500"', '"500"'],
  ]);
});

it('moves no note to another fact', async () => {
  const engine = await startingWith('a.ttl', ':a :knows :b ; :tag "x", "y" ; :name "Al" .');
  await engine.execute('INSERT { ?e :by :kim } WHERE { :a [?e ?p] ?o }');
  await load(engine, 'a.ttl', ':a :knows :c ; :tag "x", "z" ; :name "Ali" .', REPLACE);
  expect((await engine.execute('SELECT ?o { :a [?e ?p] ?o . ?e :by :kim } ORDER BY ?o')).rows).toEqual([
    ['"Ali"'],
    ['"x"'],
  ]);
});

it('keeps the id of a triple that gains or loses an annotation in the file', async () => {
  const engine = await startingWith('a.ttl', ':a :p :b . :c :p :d {| :q 1 |} .');
  const ids = async () => (await engine.execute('SELECT ?e { ?s [?e :p] ?o } ORDER BY ?s')).rows;
  const before = await ids();
  expect(await load(engine, 'a.ttl', ':a :p :b {| :q 2 |} . :c :p :d .', REPLACE)).toMatchObject({
    inserted: 1,
    removed: 1,
  });
  expect(await ids()).toEqual(before);
});

it('removes nothing that was there before, or that another file says too', async () => {
  const engine = await startingWith('prefixes.ttl', '');
  await engine.execute('INSERT DATA { :by :hand 1 }');
  await load(engine, 'a.ttl', ':by :hand 1 . :in :both 2 . :only :a 3 .');
  await load(engine, 'b.ttl', ':in :both 2 . :only :b 4 .');
  await load(engine, 'a.ttl', ':only :a 3 .', { graph: ':g' });
  await load(engine, 'a.ttl', '', REPLACE);
  expect(await stored(engine)).toEqual([':by :hand 1', ':in :both 2', ':only :a 3 @:g', ':only :b 4']);
  await load(engine, 'b.ttl', '', REPLACE);
  expect(await stored(engine)).toEqual([':by :hand 1', ':only :a 3 @:g']);
});

it('warns of an edited file without --replace, which then clears up both imports', async () => {
  const engine = await startingWith('a.ttl', ':a :p 1 . [] :q 1 .');
  expect((await load(engine, 'a.ttl', ':a :p 2 . [] :q 1 .')).warnings).toEqual([expect.stringContaining('--replace')]);
  await load(engine, 'a.ttl', ':a :p 2 . [] :q 1 .', REPLACE);
  expect(await stored(engine)).toEqual([':a :p 2', '_:1 :q 1']);
});

it('replaces a pipe only under a name, and says when there is nothing to replace', async () => {
  const engine = await emptyEngine();
  const pipe = (text: string) => [{ ...inputOf('standard input', PREFIXES + text), isAnonymous: true }];
  await expect(importFiles(engine, pipe(':a :p 1 .'), REPLACE)).rejects.toThrow('--source-name');
  await importFiles(engine, pipe(':a :p 1 .'), { sourceName: 'feed' });
  await importFiles(engine, pipe(':b :p 2 .'), { sourceName: 'feed', ...REPLACE });
  expect(await stored(engine)).toEqual([':b :p 2']);
  expect((await load(engine, 'a.ttl', '', REPLACE)).warnings).toEqual([expect.stringContaining('No earlier import')]);
});

it('follows the files of a folder, one by one or together', async () => {
  const engine = await emptyEngine();
  const folder = temporaryFolder();
  const write = (name: string, text: string) => writeFileSync(join(folder, name), PREFIXES + text);
  mkdirSync(join(folder, 'more'));
  write('a.ttl', ':a :p 1 . :in :both 0 .');
  write('more/b.ttl', ':b :p 2 . :in :both 0 .');
  await importFiles(engine, await inputsAt(folder));
  write('a.ttl', ':a :p 3 .');
  await importFiles(engine, await inputsAt(join(folder, 'a.ttl')), REPLACE);
  expect(await stored(engine)).toEqual([':a :p 3', ':b :p 2', ':in :both 0']);
  rmSync(join(folder, 'more/b.ttl'));
  await importFiles(engine, await inputsAt(folder), REPLACE);
  expect(await stored(engine)).toEqual([':a :p 3']);
});

it('finishes a replacement that was interrupted between its transactions', async () => {
  const rows = (first: number) =>
    Array.from({ length: 8 }, (_, row) => `:s${first + row} :p [ :q ${first + row} ] .`).join('\n');
  const engine = await startingWith('a.ttl', rows(0));
  const run = (transactions: number) => {
    const controller = new AbortController();
    const commit: Engine['commit'] = (work, request) =>
      engine.commit(work, request).finally(() => --transactions === 0 && controller.abort());
    const small = { store: { transactionCapacity: 5 }, limits: engine.limits, read: engine.read.bind(engine), commit };
    return load(small as Engine, 'a.ttl', rows(6), { ...REPLACE, signal: controller.signal });
  };
  await expect(run(1)).rejects.toThrow('Run the same command again');
  await expect(run(2)).rejects.toThrow('Run the same command again');
  await run(Infinity);
  expect(await stored(engine)).toHaveLength(16);
  expect((await engine.execute('SELECT DISTINCT ?s { ?s :p/:q ?n FILTER(?n >= 6) }')).rows).toHaveLength(8);
  expect(await load(engine, 'a.ttl', '', REPLACE)).toMatchObject({ removed: 16 });
});

it('leaves what a first import of the last version would, and a dry run foretells its counts', async () => {
  const node = fc.constantFrom(':a', ':b', '_:x', '_:y', '_:z');
  const object = fc.oneof(node, fc.constantFrom('1', '2', '[ :q 1 ]', '( 1 2 )'));
  const file = fc.array(fc.tuple(node, fc.constantFrom(':p', ':q'), object, fc.constantFrom('', '', '{| :by :b |}')), {
    maxLength: 6,
  });
  const engine = await startingWith('a.ttl', '');
  const reference = async (text: string) => {
    await load(engine, 'a.ttl', '', REPLACE);
    expect(await stored(engine)).toEqual([]);
    await load(engine, 'a.ttl', text, REPLACE);
    return exported(engine, 'nquads');
  };
  const property = fc.asyncProperty(fc.array(file, { minLength: 2, maxLength: 3 }), async (versions) => {
    const texts = versions.map((rows) => rows.map((row) => `${row.join(' ')} .`).join('\n'));
    for (const text of texts) {
      const { inserted, replaced, removed } = await load(engine, 'a.ttl', text, { ...REPLACE, dryRun: true });
      expect(await load(engine, 'a.ttl', text, REPLACE)).toMatchObject({ inserted, replaced, removed });
    }
    expectSameQuads(await exported(engine, 'nquads'), await reference(texts[texts.length - 1]));
  });
  await fc.assert(property, { seed: 1, numRuns: engine.store.kind === 'neo4j' ? 5 : 60 });
});

describe('a dry run', () => {
  it('shows the counts and the first rows, and writes nothing', async () => {
    const engine = await emptyEngine();
    const rows = Array.from({ length: 9 }, (_, row) => `1,${row},2021-03-0${row + 1}`).join('\n');
    const report = await load(engine, 'a.csv', `supplier,part,on\n${rows}`, { ...EDGES, dryRun: true });
    const lines = describeImport(report)
      .replace(/_:b\w+/g, '_:e')
      .trimEnd()
      .split('\n');
    expect(lines.slice(0, 4)).toEqual([
      'Would import 18 statements.',
      'Nothing was written. The first changes would be:',
      '+ :supplier1 [_:e-0 :ships] :part0 .',
      '+ _:e-0 :on "2021-03-01"^^xsd:date .',
    ]);
    expect(lines).toHaveLength(8);
    expect(await exported(engine, 'kgsql')).toBe(await exported(await emptyEngine(), 'kgsql'));
  });

  it('shows what --replace would change and remove', async () => {
    const engine = await startingWith('a.ttl', ':a :p 1 . :b :p 2 .');
    const text = describeImport(await load(engine, 'a.ttl', ':a :p 3 .', { ...REPLACE, dryRun: true }));
    expect(text).toMatch(/Would replace 1 .*\nWould remove 1 .*\n.*\n- :b :p 2 \.\n~ :a :p 3 \.\n$/);
    expect(await stored(engine)).toEqual([':a :p 1', ':b :p 2']);
  });
});
