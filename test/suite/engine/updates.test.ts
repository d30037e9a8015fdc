import { expect, test } from 'vitest';
import type { Change } from '../../../storage/log/commit-log.js';
import { lines, run, times } from '../../support/commands.js';
import { changesOf } from '../../support/history.js';
import { longTerm, shortTerm } from '../../support/short-terms.js';
import { emptyEngine } from '../../support/stores.js';

test('the log has each commit, and nothing that failed', async () => {
  const engine = await emptyEngine();
  const describe = (change: Change) =>
    `${change.kind} ${shortTerm(change.statement.object)}${'before' in change ? ` from ${shortTerm(change.before.object)}` : ''}`;
  await run(engine, 'INSERT :a [:e :p] 1 WHERE {}');
  await run(engine, 'INSERT :a [:e :p] 2 . :a :q 3 WHERE {}');
  await expect(run(engine, 'INSERT DATA { :a :q 4 } ; DELETE ?s { ?s :q 3 }')).rejects.toThrow("no statement's id");
  await run(engine, 'DELETE ?e { :a [?e :p] ?o }');
  const heard = await Promise.all(
    [1, 2, 3].map(async (commit) => (await changesOf(engine, commit)).map(describe).join(', ')),
  );
  expect(heard).toEqual(['added 1', 'changed 2 from 1, added 3', 'deleted 2']);
});

test('a replaced statement keeps its graph unless one is named, and an unchanged one is not counted', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT { GRAPH :g { :a [:e :p] 1 } } WHERE {}');
  expect(await run(engine, 'INSERT :a [:e :p] 2 WHERE {}')).toMatchObject({ inserted: 0, updated: 1 });
  expect(await run(engine, 'INSERT :a [:e :p] 2 WHERE {}')).toMatchObject({ inserted: 0, updated: 0 });
  expect(await lines(engine, 'SELECT ?g ?o { GRAPH ?g { :a :p ?o } }')).toEqual([':g 2']);
  await run(engine, 'INSERT { GRAPH :h { :a [:e :p] 2 } } WHERE {}');
  expect(await lines(engine, 'SELECT ?g ?o { GRAPH ?g { :a :p ?o } }')).toEqual([':h 2']);
});

test('a plain triple is added when the statement that had it is replaced in the same command', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT :a [:e :p] 1 WHERE {}');
  expect(await run(engine, 'INSERT :a :p 1 . :a [:e :p] 2 WHERE {}')).toMatchObject({ inserted: 1, updated: 1 });
});

test('an annotation is skipped along with the statement that it is about', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a :name "A" ; :age 3 . :b :name "B" }');
  const copy = 'INSERT ?x [?e :years] ?n . ?e :source :copy WHERE { ?x :name ?name OPTIONAL { ?x :age ?n } }';
  expect((await run(engine, copy)).inserted).toBe(2);
});

test('MOVE keeps ids, while COPY mints new ones and takes the annotations along', async () => {
  const engine = await emptyEngine();
  await run(
    engine,
    'INSERT { GRAPH :g { :a [:e :p] :b . :e :source :wiki } } WHERE {} ; MOVE :g TO :h ; COPY :h TO :k',
  );
  const annotated = 'SELECT ?g (?e = :e AS ?same) { GRAPH ?g { :a [?e :p] :b . ?e :source :wiki } } ORDER BY ?g';
  expect(await lines(engine, annotated)).toEqual([':h true', ':k false']);
});

test('an update refuses a parameter that it does not mention', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a :name "A" . :b :name "B" }');
  const parameters = new Map([['preson', longTerm(':a')]]);
  await expect(run(engine, 'DELETE ?e { ?person [?e :name] ?name }', { parameters })).rejects.toThrow(
    'Did you mean ?person?',
  );
  expect(await lines(engine, 'SELECT (COUNT(*) AS ?n) { ?s :name ?o }', { parameters })).toEqual(['2']);
});

test('the first write that uses an undeclared `:` fixes it', async () => {
  const engine = await emptyEngine();
  const prefixes = () => engine.write((writer) => writer.prefixes());
  await engine.execute('ASK { :a :p :b }');
  expect(await prefixes()).toEqual(new Map());
  await engine.execute('INSERT :a :p :b WHERE {}');
  expect(await prefixes()).toEqual(new Map([['', 'urn:kgsql:default:']]));
});

test('concurrent read-modify-write commands lose no update', async () => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT :counter [:e :value] 0 WHERE {}');
  const increment = 'INSERT :counter [:e :value] ?next WHERE { :counter :value ?n BIND(?n + 1 AS ?next) }';
  await Promise.all(Array.from({ length: 12 }, () => run(engine, increment)));
  expect(await lines(engine, 'SELECT ?n { :counter :value ?n }')).toEqual(['12']);
});

test.each(['MOVE', 'COPY'])('%s from a graph that does not exist leaves the target alone', async (verb) => {
  const engine = await emptyEngine();
  await run(engine, 'INSERT DATA { :a :p 1 GRAPH :g { :a :p 2 } }');
  for (const target of [':g', 'DEFAULT']) {
    await expect(run(engine, `${verb} :misspelt TO ${target}`)).rejects.toThrow(/no graph <.*misspelt>/);
    await run(engine, `${verb} SILENT :misspelt TO ${target}`);
  }
  await run(engine, `${verb} :misspelt TO :new ; ADD :misspelt TO :g`);
  expect(await lines(engine, 'SELECT ?o { :a :p ?o } ORDER BY ?o')).toEqual(['1', '2']);
});

test('operations on whole graphs give their memory back', async () => {
  const engine = await emptyEngine();
  await run(engine, `INSERT DATA { GRAPH :g { ${times(200, (index) => `:a :p ${index}`)} } }`);
  const operations = times(8, () => 'MOVE :g TO :h ; MOVE :h TO :g', ' ; ');
  expect((await run(engine, operations, { limits: { maxMemory: 100_000 } })).updated).toBe(16 * 200);
});

test.each([
  'INSERT DATA { :a :p "a"^^rdf:langString }',
  'INSERT :a :p ["a" rdf:dirLangString] WHERE {}',
  'INSERT ?text :p 1 WHERE { BIND("a"^^rdf:langString AS ?text) }',
])('refuses a literal that lacks its language: %s', async (command) => {
  await expect(run(await emptyEngine(), command)).rejects.toThrow('needs a language tag');
});
