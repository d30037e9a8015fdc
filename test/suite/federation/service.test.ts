import { expect, it } from 'vitest';
import { emptyEngine } from '../../support/stores.js';
import { startEndpoint, startWebServer } from '../../support/web-server.js';
import { federated } from './federated.js';

it('joins local rows with an endpoint, sending the bindings in batches', async () => {
  const nodes = Array.from({ length: 300 }, (_, index) => `:n${index}`);
  const { url, received } = await startEndpoint(
    `${nodes.map((node) => `${node} :size 2 .`).join(' ')} :other :size 1000`,
  );
  const graph = await federated(nodes.map((node) => `${node} a :Part .`).join(' '), { allow: [url] });
  await graph.expectRows(`SELECT (SUM(?size) AS ?sum) { ?x a :Part SERVICE <${url}> { ?x :size ?size } }`, ['600']);
  expect(received.length).toBeLessThan(10);
  expect(received.every(({ query }) => query.includes('VALUES'))).toBe(true);
});

it('keeps the meaning of the remote pattern, whatever is sent along', async () => {
  const { url } = await startEndpoint(':a :size 1 . :b :size 2 ; :colour :red . :c :size 3');
  const graph = await federated(':a :likes :red, :blue . :b :likes :red, :blue . [] :likes :green', { allow: [url] });
  const join = (remote: string) => `{ ?x :likes ?colour SERVICE <${url}> { ${remote} } }`;
  await graph.expectRows(`SELECT ?x ?colour ${join('?x :size ?n OPTIONAL { ?x :colour ?colour }')}`, [
    ':a :red',
    ':a :blue',
    ':b :red',
  ]);
  await graph.expectRows(`SELECT DISTINCT ?x ${join('?x :size ?n FILTER(!BOUND(?colour))')}`, [':a', ':b']);
  await graph.expectRows(`SELECT DISTINCT ?x ${join('SELECT ?x { ?x :size ?n } ORDER BY DESC(?n) LIMIT 2')}`, [':b']);
});

it('asks each endpoint that a variable names', async () => {
  const [first, second] = [await startEndpoint(':a :p 1'), await startEndpoint(':a :p 2')];
  const graph = await federated(`:one :at <${first.url}> . :two :at <${second.url}>`, {
    allow: [first.url, second.url],
  });
  await graph.expectRows('SELECT ?who ?n { ?who :at ?url SERVICE ?url { :a :p ?n } }', [':one 1', ':two 2']);
});

it('fails with the endpoint, unless SILENT', async () => {
  const { url } = await startWebServer((_, response) => response.writeHead(500).end('out of order'));
  const graph = await federated(':a :p 1', { allow: [url] });
  await expect(graph.run(`SELECT * { SERVICE <${url}> { ?s ?p ?o } }`)).rejects.toThrow(/500: out of order/);
  await graph.expectRows(`SELECT ?n ?o { :a :p ?n SERVICE SILENT <${url}> { :a :q ?o } }`, ['1 -']);
});

it('reaches nothing by default', async () => {
  const { url, received } = await startEndpoint(':a :p 1');
  const engine = await emptyEngine();
  for (const command of [`ASK { SERVICE <${url}> { ?s ?p ?o } }`, `LOAD <${url}>`]) {
    await expect(engine.execute(command)).rejects.toMatchObject({ code: 'FORBIDDEN' });
  }
  expect(received).toEqual([]);
});

it('joins on triple terms, and keeps the blank nodes and the text direction inside them', async () => {
  const nested = '<<( :b :says <<( :c :name "x \\"y\\" )>>"@ar--rtl )>> )>>';
  const { url } = await startEndpoint(
    `:kim :says ${nested}, <<( _:x :p 1 )>> . _:x :name "X" . :a :p :b {| :by :lee |}`,
  );
  const graph = await federated(`:max :doubts ${nested}, <<( _:x :p 1 )>> . :max :trusts :kim`, { allow: [url] });
  const service = (pattern: string) => `SERVICE <${url}> { ${pattern} }`;
  await graph.expectRows(
    `SELECT ?who (LANGDIR(OBJECT(OBJECT(?t))) AS ?d) { :max :doubts ?t ${service('?who :says ?t')} }`,
    [':kim "rtl"'],
  );
  await graph.expectRows(
    `SELECT ?name { ${service(':kim :says ?t . ?x :name ?name')} FILTER(sameTerm(SUBJECT(?t), ?x)) }`,
    ['"X"'],
  );
  await graph.expectRows(
    `SELECT ?c { :max :trusts ?who ${service('?who :says <<( :b :says <<( ?c :name ?n )>> )>>')} }`,
    [':c'],
  );
  await graph.expectRows(`SELECT * { ${service(':a :p ?o {| :by ?who |}')} }`, [':b :lee']);
});
