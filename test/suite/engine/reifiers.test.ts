import fc from 'fast-check';
import { Parser } from 'n3';
import { Store } from 'oxigraph';
import { describe, expect, it } from 'vitest';
import type { NewStatement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { asValidRdf } from '../../../formats/export/triple.js';
import { importFiles } from '../../../formats/import/import-files.js';
import type { Engine } from '../../../kgsql/api.js';
import { isPlainGraph } from '../../../kgsql/views/reifiers/plain-graph.js';
import { lines, run } from '../../support/commands.js';
import { either, text } from '../../support/differential/text.js';
import { Example } from '../../support/examples.js';
import { exported, inputOf } from '../../support/formats/documents.js';
import { randomGraphs } from '../../support/formats/random-graphs.js';
import { FUZZ_OPTIONS, fuzzParameters } from '../../support/fuzz.js';
import { expectSameRows } from '../../support/same-rows.js';
import { replaceContents, sharedEngine } from '../../support/shared-engine.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { emptyEngine } from '../../support/stores.js';
import { statementsIn } from '../../support/w3c/graphs.js';

const SPARQL = { dialect: 'sparql' } as const;
const cellsOf = ({ subject, predicate, object, graph }: NewStatement) => [subject, predicate, object, graph];
const quadsIn = (nQuads: string) => statementsIn(new Parser().parse(nQuads)).map(cellsOf);
const inAnyGraph = (pattern: string) => `{ ${pattern} } UNION { GRAPH ?g { ${pattern} } }`;

describe('the SPARQL dialect', () => {
  const engine = sharedEngine();

  it('sees the graph that an export writes', FUZZ_OPTIONS, async () => {
    const property = fc.asyncProperty(randomGraphs, async (graph) => {
      await replaceContents(engine(), (writer) => writer.insert(graph));
      const expected = quadsIn(await exported(engine(), 'nquads'));
      const all = `SELECT ?s ?p ?o ?g { ${inAnyGraph('?s ?p ?o')} }`;
      // The subquery's rows are passed into the pattern, which is so asked with each of its slots known.
      for (const known of ['', '?s', '?p', '?o', '?s ?p ?o']) {
        const values = known && `{ SELECT DISTINCT ${known} { ${all} } }`;
        const query = `SELECT ?s ?p ?o ?g { ${values} ${inAnyGraph('?s ?p ?o')} }`;
        const { rows } = await engine().execute(query, SPARQL);
        const found = (rows as Term[][]).map(([subject, predicate, object, name = null]) =>
          cellsOf(asValidRdf({ subject, predicate, object, graph: name, reifiers: [], isAsserted: true })),
        );
        expectSameRows(found, expected, query);
      }
    });
    await fc.assert(property, fuzzParameters({ embedded: 60, neo4j: 4 }));
  });

  it('changes that graph as Oxigraph does', FUZZ_OPTIONS, async () => {
    const triple = either(':a :p :b', ':a :p :b', ':a :p 1', ':e :q :b', ':a :q <<( :a :p :b )>>');
    const reifier = either(':e', ':f');
    const named = either(
      triple,
      text`${triple} ~ ${reifier}`,
      text`<< ${triple} ~ ${reifier} >> :q :b`,
      text`${reifier} rdf:reifies <<( ${triple} )>>`,
    );
    const any = either(named, named, text`${triple} {| :n 1 |}`, text`<< ${triple} >> :n 2`);
    const graph = either('', '', 'GRAPH :g');
    const block = (triples: fc.Arbitrary<string>) =>
      fc
        .tuple(graph, triples, triples)
        .map(([name, ...both]) => (name ? `${name} { ${both.join(' . ')} }` : both.join(' . ')));
    const update = either(
      text`INSERT DATA { ${block(any)} }`,
      text`INSERT DATA { ${block(any)} }`,
      text`DELETE DATA { ${block(named)} }`,
      'INSERT { ?s :p ?o {| :n 3 |} } WHERE { ?s :p ?o }',
      'DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o {| :n ?n |} }',
      text`DELETE WHERE { ${either('?r rdf:reifies ?t', ':e ?p ?o', '?s ?p ?o', '<< :a ?p ?o ~ ?r >>')} }`,
    );
    const property = fc.asyncProperty(fc.array(update, { minLength: 2, maxLength: 5 }), async (updates) => {
      await replaceContents(engine(), async () => {});
      const oxigraph = new Store();
      for (const each of updates) {
        oxigraph.update(PROLOGUE + each);
        await run(engine(), each, SPARQL);
      }
      expectSameRows(quadsIn(await exported(engine(), 'nquads')), quadsIn(oxigraph.dump({ format: 'nq' })));
    });
    await fc.assert(property, fuzzParameters({ embedded: 80, neo4j: 5 }));
  });

  it('annotates a stored statement without stating it again', async () => {
    const graph = await Example.after(engine(), 'INSERT DATA { :a :p :b }', SPARQL);
    await graph.expectAsk(':a :p :b ~ ?e', false);
    await graph.run('INSERT { ?s ?p ?o ~ :e {| :by :kim |} } WHERE { ?s ?p ?o }');
    expect(await lines(engine(), 'SELECT ?e { :a [?e :p] :b }')).toEqual([':e']);
  });

  it('keeps matching a reifier whose triple a later import states', async () => {
    const graph = await Example.after(engine(), 'INSERT DATA { << :a :p :b >> :by :kim }', SPARQL);
    await importFiles(engine(), [inputOf('facts.ttl', `${PROLOGUE} :a :p :b .`)]);
    await graph.expectRows('SELECT ?who { :a :p :b {| :by ?who |} }', [':kim']);
  });

  it('describes a reifier by its triple', async () => {
    const graph = await Example.after(engine(), 'INSERT DATA { :a :p :b ~ :e . << :a :p :c ~ :f >> :by :kim }', SPARQL);
    const { statements } = await graph.run('DESCRIBE :e :f');
    const expected = new Store();
    expected.load(`${PROLOGUE} << :a :p :b ~ :e >> . << :a :p :c ~ :f >> :by :kim .`, { format: 'ttl' });
    expectSameRows(statements.map(cellsOf), quadsIn(expected.dump({ format: 'nq' })));
  });
});

describe('a store', () => {
  const isPlain = async (engine: Engine): Promise<boolean> => {
    const reader = await engine.read();
    return isPlainGraph(reader.snapshot).finally(() => reader.close());
  };
  const reifiers = (engine: Engine, asOf?: number) =>
    engine
      .execute(`${PROLOGUE} SELECT ?s { ?s ?p ?o FILTER(?p = rdf:reifies) }`, { ...SPARQL, asOf })
      .then(({ rows }) => rows.length);

  it.each<[string, (engine: Engine) => Promise<unknown>, number]>([
    ['an annotation', (engine) => run(engine, 'INSERT { ?e :by :kim } WHERE { :a [?e :p] :b }'), 1],
    ['a parallel statement', (engine) => run(engine, 'INSERT { :a [?e :p] :b } WHERE {}'), 2],
    ['an imported reifier', (engine) => importFiles(engine, [inputOf('a.ttl', `${PROLOGUE} :a :p :c ~ :e .`)]), 1],
    [
      'an imported description',
      (engine) => importFiles(engine, [inputOf('a.ttl', `${PROLOGUE} << :a :p :c >> :n 1 .`)]),
      1,
    ],
    [
      'a revert that repeats a triple',
      async (engine) => {
        const { commit } = await run(engine, 'DELETE DATA { :a :p :b }');
        await run(engine, 'INSERT DATA { :a :p :b }');
        await engine.write((writer) => writer.revert(commit!.number));
      },
      2,
    ],
  ])('is plain until %s', async (_, change, count) => {
    const engine = await emptyEngine();
    await importFiles(engine, [inputOf('plain.ttl', `${PROLOGUE} :a :p :b ; :says <<( :a :p 1 )>> .`)]);
    const { commit } = await run(engine, 'INSERT DATA { :c :p :d }');
    expect([await isPlain(engine), await reifiers(engine)]).toEqual([true, 0]);
    await change(engine);
    expect([await isPlain(engine), await reifiers(engine), await reifiers(engine, commit!.number)]).toEqual([
      false,
      count,
      0,
    ]);
  });
});
