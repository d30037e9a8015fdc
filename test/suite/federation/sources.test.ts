import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openFederation } from '../../../server/remote/federation.js';
import type { StoreLocation } from '../../../storage/location.js';
import { Example } from '../../support/examples.js';
import { PROLOGUE } from '../../support/short-terms.js';
import { emptyLocation, engineAt, temporaryFolder } from '../../support/stores.js';
import { startEndpoint, startWebServer } from '../../support/web-server.js';
import { federated } from './federated.js';

async function storeWith(data: string, location: StoreLocation = { data: temporaryFolder() }): Promise<string> {
  const engine = await engineAt(location);
  await engine.execute(`${PROLOGUE} INSERT DATA { ${data} }`);
  await engine.close();
  return 'data' in location ? location.data : location.neo4j;
}

describe.each([
  ['another store', storeWith],
  ['an endpoint', async (data: string) => (await startEndpoint(data)).url],
])('%s as a source', (_, sourceWith) => {
  it('joins, walks and counts across the sources', async () => {
    const sources = [await sourceWith(':b :knows :c ; :name "B \\"}\\n"@en'), await sourceWith(':c :knows :d')];
    const graph = await federated(':a :knows :b . :d :knows :e . :a :says "B \\"}\\n"@en', { sources });
    await graph.expectRows('SELECT ?x { :a :knows ?x ; :says ?text . ?x :name ?text }', [':b']);
    await graph.expectRows('SELECT ?x { :a :knows+ ?x }', [':b', ':c', ':d', ':e']);
    await graph.expectRows('SELECT (COUNT(*) AS ?n) { ?x :knows ?y }', ['4']);
    await graph.expectRows('SELECT ?y { ?x :knows ?y FILTER NOT EXISTS { ?y :knows ?z } }', [':e']);
  });

  it.each([
    ['sparql', [':b']],
    ['kgsql', [':b', ':b']],
  ] as const)('matches a triple that both hold as %s matches one stated twice', async (dialect, expected) => {
    const graph = await federated(':a :p :b', { sources: [await sourceWith(':a :p :b')] }, { dialect });
    await graph.expectRows('SELECT ?o { :a :p ?o }', expected);
  });

  it('has annotations and triple terms, and no reifier for a plain triple', async () => {
    const source = await sourceWith(
      ':a :p :b {| :by :kim |}, :c . << :a :p :d >> :by :lee . _:x :name "X" ; :says <<( _:x :p 1 )>>',
    );
    const graph = await federated(
      ':max :doubts <<( :a :p :b )>> . :a :p :c',
      { sources: [source] },
      { dialect: 'sparql' },
    );
    await graph.expectRows('SELECT ?o ?who { << :a :p ?o >> :by ?who }', [':b :kim', ':d :lee']);
    await graph.expectRows('SELECT ?o { :a :p ?o ~ ?e }', [':b']);
    await graph.expectRows('SELECT ?who { :max :doubts ?t . ?e ?p ?t ; :by ?who }', [':kim']);
    await graph.expectRows('SELECT ?name { [] :says <<( ?x :p 1 )>> . ?x :name ?name }', ['"X"']);
  });

  it('matches nested triple terms, with the direction of their text', async () => {
    const claim = (direction: string) => `<<( :b :says <<( :c :name "x y"@ar--${direction} )>> )>>`;
    const source = await sourceWith(`:kim :says ${claim('rtl')} . :lee :says ${claim('ltr')}`);
    const graph = await federated(`:max :doubts ${claim('rtl')}`, { sources: [source] });
    await graph.expectRows('SELECT ?who { :max :doubts ?t . ?who :says ?t }', [':kim']);
    await graph.expectRows(`SELECT ?who { ?who :says ${claim('ltr')} }`, [':lee']);
    await graph.expectRows('SELECT ?t { :kim :says ?t }', [claim('rtl')]);
  });

  it('joins through blank nodes, and keeps those of different sources apart', async () => {
    const source = await sourceWith(':a :address [ a :Home ; :city :paris ], [ :city :rome ; :geo [ :lat 41 ] ]');
    const graph = await federated(':a :address [ a :Home ; :city :oslo ]', { sources: [source] });
    await graph.expectRows('SELECT ?city ?lat { :a :address ?x . ?x :city ?city OPTIONAL { ?x :geo/:lat ?lat } }', [
      ':oslo -',
      ':paris -',
      ':rome 41',
    ]);
  });

  it('merges named graphs by name', async () => {
    const graph = await federated('GRAPH :g { :a :p 1 }', {
      sources: [await sourceWith('GRAPH :g { :a :q 2 } GRAPH :h { :a :q 3 }')],
    });
    await graph.expectRows('SELECT ?g ?n { GRAPH ?g { :a :p 1 ; :q ?n } }', [':g 2']);
    await graph.expectRows('SELECT ?g { GRAPH ?g {} }', [':g', ':h']);
  });

  it('gives each statement one id', async () => {
    const graph = await federated('', { sources: [await sourceWith(':a :p :b, :c')] });
    await graph.expectRows('SELECT ?o ?again { :a [?e :p] ?o . ?s [?e ?p] ?again }', [':b :b', ':c :c']);
  });

  it('infers from a schema in one source about data in another', async () => {
    const graph = await federated(
      ':tom a :Cat',
      { sources: [await sourceWith(':Cat rdfs:subClassOf :Animal . :rex a :Animal')] },
      { entailment: 'rdfs' },
    );
    await graph.expectRows('SELECT ?x { [?x :Animal] }', [':tom', ':rex']);
  });

  it('is left out of updates', async () => {
    const graph = await federated(':a :p 1', { sources: [await sourceWith(':a :p 2')] });
    expect((await graph.run('DELETE WHERE { :a :p ?n }')).deleted).toBe(1);
    await graph.expectRows('SELECT ?n { :a :p ?n }', ['2']);
  });
});

it('reads the store under test as a source, and annotates its statements locally', async () => {
  const federation = await openFederation({
    sources: [await storeWith(':a [:e :p] :b . :e :since 2020', await emptyLocation())],
  });
  try {
    const graph = await Example.after(
      await engineAt({ data: temporaryFolder() }, federation),
      'INSERT DATA { :e :trust 0.5 }',
    );
    await graph.expectRows('SELECT ?year ?trust { :a [?e :p] :b . ?e :since ?year ; :trust ?trust }', ['2020 0.5']);
  } finally {
    await federation.close();
  }
});

it('sends an endpoint its bindings in batches', async () => {
  const nodes = Array.from({ length: 600 }, (_, index) => `:n${index}`);
  const endpoint = await startEndpoint(nodes.map((node) => `${node} :size 2 .`).join(' '));
  const graph = await federated('', { sources: [endpoint.url] });
  await graph.expectRows(`SELECT (SUM(?size) AS ?sum) { VALUES ?x { ${nodes.join(' ')} } ?x :size ?size }`, ['1200']);
  expect(endpoint.received.length).toBeLessThanOrEqual(2);
});

it('does not open a source to SERVICE', async () => {
  const endpoint = await startEndpoint(':a :p 1');
  const graph = await federated('', { sources: [endpoint.url] });
  await expect(graph.run(`ASK { SERVICE <${endpoint.url}> { ?s ?p ?o } }`)).rejects.toMatchObject({
    code: 'FORBIDDEN',
  });
  expect(endpoint.received).toEqual([]);
});

it.each([
  [503, 'down'],
  [200, '{"results": {"bindings": [{}]}}'],
])('fails a query rather than answer it in part, when a source says %i %s', async (status, body) => {
  const server = await startWebServer((_, response) => response.writeHead(status).end(body));
  const graph = await federated(':a :p 1', { sources: [server.url] });
  await expect(graph.run('SELECT * { ?s :p ?o }')).rejects.toMatchObject({ code: 'STORE_UNAVAILABLE' });
});

it('refuses a folder that holds no store, and makes none', async () => {
  const folder = join(temporaryFolder(), 'missing');
  await expect(openFederation({ sources: [folder] })).rejects.toMatchObject({ code: 'BAD_INPUT' });
  expect(existsSync(folder)).toBe(false);
});
