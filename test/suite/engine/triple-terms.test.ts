import { describe, expect, it } from 'vitest';
import type { Dialect } from '../../../kgsql/dialect.js';
import { Example } from '../../support/examples.js';
import { sharedEngine } from '../../support/shared-engine.js';

const engine = sharedEngine();

describe.each<Dialect>(['kgsql', 'sparql'])('in %s', (dialect) => {
  const graphOf = (data: string) => Example.after(engine(), `INSERT DATA { ${data} }`, { dialect });
  const CLAIMS = `:kim :says <<( :a :p 1 )>>, <<( :b :p :b )>>, <<( :b :says <<( :c :q "x"@en )>> )>>, :nothing .
    :a :name "A" . :b :name "B"`;

  it('matches inside triple terms', async () => {
    const graph = await graphOf(CLAIMS);
    await graph.expectRows('SELECT ?s ?o { :kim :says <<( ?s :p ?o )>> }', [':a 1', ':b :b']);
    await graph.expectRows('SELECT ?x { ?who :says <<( ?x ?p ?x )>> }', [':b']);
    await graph.expectRows('SELECT ?o { :kim :says <<( [] ?p <<( :c :q ?o )>> )>> }', ['"x"@en']);
    await graph.expectRows('SELECT ?name { ?s :name ?name . :kim :says <<( ?s :p 1 )>> }', ['"A"']);
    await graph.expectRows('SELECT ?s { ?s :name [] FILTER NOT EXISTS { :kim :says <<( ?s :p 1 )>> } }', [':b']);
    await graph.expectRows('SELECT ?s ?o { ?s :name [] OPTIONAL { :kim :says <<( ?s :says ?o )>> } }', [
      ':a -',
      ':b <<( :c :q "x"@en )>>',
    ]);
    await graph.expectRows('SELECT ?s { :kim :says+ <<( ?s :p 1 )>> }', [':a']);
    await graph.expectAsk(':a :p 1', false);
  });

  it('compares them by value, and matches them as terms', async () => {
    const graph = await graphOf(CLAIMS);
    await graph.expectRows('SELECT ?t { VALUES ?u { <<( :a :p 1.0 )>> } :kim :says ?t FILTER(?t = ?u) }', [
      '<<( :a :p 1 )>>',
    ]);
    await graph.expectAsk(':kim :says <<( :a :p 1.0 )>>', false);
    await graph.expectRows('SELECT ?t { :kim :says ?t } ORDER BY DESC(?t) LIMIT 2', [
      '<<( :b :says <<( :c :q "x"@en )>> )>>',
      '<<( :b :p :b )>>',
    ]);
  });

  it('stores and deletes one that is too long for an index', async () => {
    const triple = `<<( :a :p "${'x'.repeat(9000)}" )>>`;
    const graph = await graphOf(`:kim :says ${triple}`);
    await graph.expectRows('SELECT (STRLEN(OBJECT(?t)) AS ?n) { :kim :says ?t }', ['9000']);
    expect(await graph.run(`DELETE DATA { :kim :says ${triple} }`)).toMatchObject({ deleted: 1 });
  });

  it('finds what is said about a triple, whether or not it is stated', async () => {
    const graph = await graphOf(`:a :p :b {| :by :kim |} . << :a :p :c >> :by :lee . :a :p :d .
      :e :by :max ; rdf:reifies <<( :x :p :y )>>, <<( :a :p :z )>>`);
    await graph.expectRows('SELECT ?o ?who { << :a :p ?o >> :by ?who }', [':b :kim', ':c :lee', ':z :max']);
    await graph.expectRows('SELECT ?o ?who { :a :p ?o {| :by ?who |} }', [':b :kim']);
    await graph.expectRows('SELECT ?t { [] rdf:reifies|:other ?t ; :by :lee, :lee }', ['<<( :a :p :c )>>']);
    await graph.expectRows('SELECT ?t { :e rdf:reifies ?t }', ['<<( :x :p :y )>>', '<<( :a :p :z )>>']);
    await graph.expectRows(
      'SELECT ?who { VALUES ?t { <<( :a :p :b )>> <<( :a :p :d )>> 1 } ?e rdf:reifies ?t ; :by ?who }',
      [':kim'],
    );
    await graph.expectRows('SELECT ?o { [] :by :lee ; kgsql:object|kgsql:predicate ?o }', [':c', ':p']);
  });

  it('matches once for each reifier, also where it is not selected', async () => {
    const graph = await graphOf(':a :p :b ~ :e ~ :f . << :a :p :c >> :by :kim');
    await graph.expectRows('SELECT ?o { << :a :p ?o >> }', [':b', ':b', ':c']);
  });

  it('refuses to store one that is too deep', async () => {
    const graph = await graphOf('');
    const binds = Array.from({ length: 129 }, (_, depth) => `BIND(TRIPLE(:a, :p, ?t${depth}) AS ?t${depth + 1})`);
    await expect(graph.run(`INSERT { :a :p ?t129 } WHERE { BIND(1 AS ?t0) ${binds.join(' ')} }`)).rejects.toThrow(
      'nesting of triple terms',
    );
  });
});

describe('in KGSQL', () => {
  it('takes a reifier for the id of a statement', async () => {
    const graph = await Example.after(
      engine(),
      'INSERT :a :p :b ~ :e {| :n 1 |} {| :n 2 |} . :a [:f :q] :b {| :n 3 |} . :a :p :c WHERE {}',
    );
    await graph.expectRows('SELECT ?n { :a [?e :p] :b . ?e :n ?n }', ['1', '2']);
    await graph.expectRows('SELECT ?e { :a :p|:q :b ~ ?e {| :n ?n |} FILTER(?n != 2) }', [':e', ':f']);
    await graph.expectRows('SELECT (COUNT(?e) AS ?n) { :a :p ?o ~ ?e }', ['3']);
    await graph.expectRows('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }', ['7']);
  });

  it('lets a triple term be a subject, and no id, graph or predicate', async () => {
    const graph = await Example.after(engine(), 'INSERT DATA { <<( "a" :p :b )>> :by :kim }');
    await graph.expectRows('SELECT ?s { <<( ?s :p :b )>> :by :kim }', ['"a"']);
    for (const template of [':a [?t :p] :b', 'GRAPH ?t { :a :p :b }', ':a ?t :b', ':a :p <<( :a ?t :b )>>']) {
      await expect(graph.run(`INSERT { ${template} } WHERE { ?t :by :kim }`), template).rejects.toMatchObject({
        code: 'BAD_INPUT',
      });
    }
  });
});

it('takes the narrower Boolean values of SPARQL 1.2 only where VERSION asks for them', async () => {
  const graph = await Example.after(engine(), 'INSERT DATA { :a :p "x"@en, "y" }', { dialect: 'sparql' });
  await graph.expectRows('SELECT ?o { :a :p ?o FILTER(?o) }', ['"x"@en', '"y"']);
  await graph.expectRows('VERSION "1.2" SELECT ?o { :a :p ?o FILTER(?o) }', ['"y"']);
  await graph.expectRows("VERSION '1.2' SELECT ?o { :a :p ?o FILTER(IF(UCASE(?o), true, true)) }", ['"y"']);
  await graph.expectRows('VERSION "1.1" SELECT ?\\u006F { :a :p ?o FILTER(?o) }', ['"x"@en', '"y"']);
});
