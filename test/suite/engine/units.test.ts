import { expect, test } from 'vitest';
import { importFiles } from '../../../formats/import/import-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { lines, run } from '../../support/commands.js';
import { inputOf, PREFIXES } from '../../support/formats/documents.js';
import { changesOf } from '../../support/history.js';
import { emptyEngine } from '../../support/stores.js';

const WEIGHTS = `:bolt [:e :weighs] ["12" :d xsd:decimal] . :d [:u :unit] :gram . :u :by :kim .
  :bike [:f :weighs] ["12" ?k xsd:decimal] . ?k :unit :kilogram`;
const SHARED = `:a [:e :weighs] [12 :d xsd:integer] . :b [:f :weighs] [12 :d xsd:integer] .
  :d [?u :unit] :gram . ?u :by :kim`;
const BIKE = ':bike "12" xsd:decimal :kilogram';

async function graphOf(statements: string) {
  const engine = await emptyEngine();
  await run(engine, `INSERT { ${statements} } WHERE {}`);
  return engine;
}

const weights = (engine: Engine) =>
  lines(engine, 'SELECT ?s (STR(?w) AS ?text) ?t ?u { ?s ?p [?w ?d ?t] . ?d :unit ?u } ORDER BY ?s ?text');
const size = async (engine: Engine) => (await lines(engine, 'SELECT ?e { ?s [?e ?p] ?o }')).length;

test.each([
  ['INSERT :bolt [:e :weighs] ["13" xsd:decimal] WHERE {}', ':bolt "13" xsd:decimal :gram'],
  [
    'INSERT ?s [?e :weighs] ?n WHERE { ?s [?e :weighs] ?w FILTER (?s = :bolt) BIND(?w + 0.5 AS ?n) }',
    ':bolt "12.5" xsd:decimal :gram',
  ],
  ['INSERT :bolt [:e :weighs] 13 WHERE {}', ':bolt "13" xsd:integer :gram'],
  ['INSERT :bolt [:e :weighs] "a dozen"@en WHERE {}', ':bolt "a dozen" rdf:langString :gram'],
  ['INSERT :nut [:e :mass] ["12" xsd:decimal] WHERE {}', ':nut "12" xsd:decimal :gram'],
  ['INSERT :nut [:e :mass] 1.5 WHERE {}', ':nut "1.5" xsd:decimal :gram'],
  ['INSERT :bolt [:e :weighs] ["13" :d xsd:decimal] WHERE {}', ':bolt "13" xsd:decimal :gram'],
  [
    'DELETE { :bolt :weighs ?w } INSERT { :bolt [?e :weighs] 1.5 } WHERE { :bolt [?e :weighs] ?w }',
    ':bolt "1.5" xsd:decimal :gram',
  ],
])('a unit follows its statement, and no other: %s', async (update, expected) => {
  const engine = await graphOf(WEIGHTS);
  expect((await run(engine, update)).warnings).toEqual([]);
  expect(await weights(engine)).toEqual([BIKE, expected]);
  expect(await lines(engine, 'SELECT ?u { :d :unit ?u }')).toEqual([':gram']);
  expect(await size(engine)).toBe(9);
});

test('a unit follows an import that replaces its statement', async () => {
  const engine = await graphOf(WEIGHTS);
  await importFiles(engine, [inputOf('a.ttl', `${PREFIXES} :bolt :weighs 13.5 ~ :e .`)]);
  expect(await weights(engine)).toEqual([BIKE, ':bolt "13.5" xsd:decimal :gram']);
});

test('the log has the datatype statement, which counts as updated', async () => {
  const engine = await graphOf(WEIGHTS);
  expect(await run(engine, 'INSERT :bolt [:e :weighs] 13 WHERE {}')).toMatchObject({ inserted: 0, updated: 2 });
  expect((await changesOf(engine)).map(({ kind }) => kind)).toEqual(['changed', 'changed']);
});

test('a type that is not the datatype stays', async () => {
  const engine = await graphOf(':a [:e :weighs] [12 ?d :Estimate] . ?d :unit :gram');
  await run(engine, 'INSERT :a [:e :weighs] 1.5 WHERE {}');
  expect(await weights(engine)).toEqual([':a "1.5" :Estimate :gram']);
});

test('the datatype statement moves to the graph of its statement, and is linked once', async () => {
  const engine = await graphOf(WEIGHTS);
  const typed = 'SELECT ?g ?w { GRAPH ?g { :bolt :weighs [?w ?d ?t] } }';
  await run(engine, 'INSERT { GRAPH :g { :bolt [:e :weighs] 13 } } WHERE {}');
  expect(await lines(engine, typed)).toEqual([':g 13']);
  await run(engine, 'INSERT :bolt [:e :weighs] [14 :d xsd:integer] WHERE {}');
  expect(await lines(engine, typed)).toEqual([':g 14']);
  await run(engine, 'INSERT { GRAPH :h { :bolt [:e :weighs] [15 :d xsd:integer] } } WHERE {}');
  expect(await lines(engine, typed)).toEqual([':h 15']);
  expect(await size(engine)).toBe(9);
});

test.each([
  [':bolt [:e :weighs] :unknown', [], 5],
  [':bolt [:e :weighs] ["0.013" ?d xsd:decimal] . ?d :unit :kilogram', [':bolt "0.013" xsd:decimal :kilogram'], 8],
])('a unit that no longer applies is deleted, with a warning: %s', async (template, expected, remaining) => {
  const engine = await graphOf(WEIGHTS);
  const result = await run(engine, `INSERT ${template} WHERE {}`);
  expect(result).toMatchObject({ deleted: 4, warnings: [expect.stringContaining('datatype statement')] });
  expect(await weights(engine)).toEqual([BIKE, ...expected]);
  expect(await size(engine)).toBe(remaining);
});

test('a shared datatype statement moves if all its statements do, and is copied otherwise', async () => {
  const engine = await graphOf(SHARED);
  await run(engine, 'INSERT :a [:e :weighs] 13 . :b [:f :weighs] 13 WHERE {}');
  expect(await size(engine)).toBe(7);
  await run(engine, 'INSERT :a [:e :weighs] 14 WHERE {}');
  expect(await weights(engine)).toEqual([':a "14" xsd:integer :gram', ':b "13" xsd:integer :gram']);
  expect(
    await lines(engine, 'SELECT ?w { ?s :weighs [?w ?d ?t] . ?d [?u :unit] :gram . ?u :by :kim } ORDER BY ?w'),
  ).toEqual(['13', '14']);
  expect(await size(engine)).toBe(10);
});

test('a cascade takes the datatype statement and its unit, once no statement has it', async () => {
  const engine = await graphOf(WEIGHTS);
  expect((await run(engine, 'DELETE CASCADE ?e { :bolt [?e :weighs] ?w }')).deleted).toBe(5);
  expect(await weights(engine)).toEqual([BIKE]);

  await run(engine, `CLEAR ALL ; INSERT { ${SHARED} } WHERE {} ; DELETE CASCADE ?e { :a [?e :weighs] ?w }`);
  expect(await weights(engine)).toEqual([':b "12" xsd:integer :gram']);
  await run(engine, 'DELETE CASCADE ?e { :b [?e :weighs] ?w }');
  expect(await size(engine)).toBe(0);
});

test('without a cascade, only the named statement is deleted', async () => {
  expect((await run(await graphOf(WEIGHTS), 'DELETE ?e { :bolt [?e :weighs] ?w }')).deleted).toBe(1);
});

test('the items of a list keep and lose their own units', async () => {
  const engine = await graphOf(
    ':a :sizes [([1 ?x xsd:integer] [2 ?y xsd:integer]) :item] . ?x :unit :inch . ?y :unit :foot',
  );
  await run(engine, 'INSERT ?s [?e :item] 2 WHERE { ?s [?e :item] 1 }');
  const units = 'SELECT ?n ?u { :a :sizes [([?n ?x ?t] [?n ?y ?t]) :item] . ?x :unit ?u }';
  expect(await lines(engine, units)).toEqual(['2 :inch']);
  await run(engine, 'DELETE CASCADE ?list { :a :sizes ?list }');
  expect(await size(engine)).toBe(0);
});

test('an ill-typed literal is stored, with one warning however often it occurs', async () => {
  const engine = await emptyEngine();
  const bad = '"2024-13-45"^^xsd:date';
  const result = await run(engine, `INSERT DATA { :a :on ${bad}, "2024-01-05"^^xsd:date . :b :on ${bad} }`);
  expect(result).toMatchObject({ inserted: 3, warnings: [expect.stringContaining('"2024-13-45"')] });
  const many = Array.from({ length: 25 }, (_, index) => `"x${index}"^^xsd:integer`).join(', ');
  expect((await run(engine, `INSERT DATA { :a :n ${many} }`)).warnings.slice(20)).toEqual([
    'Further warnings, not shown: 5.',
  ]);
});
