import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { SparqlEndpointFetcher } from 'fetch-sparql-endpoint';
import { Parser } from 'n3';
import { describe, expect, it } from 'vitest';
import { crossProduct, requestsInProgress } from '../../support/http.js';
import { startService } from '../../support/service.js';

const PREFIX = 'PREFIX : <http://example.org/> ';

const address = (url: string, parameters: Record<string, string>) => `${url}/sparql?${new URLSearchParams(parameters)}`;

describe('/sparql', () => {
  it('works with fetch-sparql-endpoint, by GET and by both POSTs', async () => {
    const endpoint = `${(await startService()).url}/sparql`;
    await new SparqlEndpointFetcher().fetchUpdate(endpoint, `${PREFIX} INSERT DATA { :a :name "Zoë & <co>"@en, 7 }`);
    for (const options of [{ method: 'GET' }, { method: 'POST' }, { directPost: true }] as const) {
      const client = new SparqlEndpointFetcher(options);
      const rows = await client.fetchBindings(
        endpoint,
        `${PREFIX} SELECT ?name { :a :name ?name } ORDER BY STR(?name)`,
      );
      expect(await (rows as any).toArray()).toMatchObject([
        { name: { value: '7', datatype: { value: 'http://www.w3.org/2001/XMLSchema#integer' } } },
        { name: { value: 'Zoë & <co>', language: 'en' } },
      ]);
      expect(await client.fetchAsk(endpoint, `${PREFIX} ASK { :a :name 7 }`)).toBe(true);
      const triples = await client.fetchTriples(endpoint, 'CONSTRUCT WHERE { ?s ?p ?o }');
      expect(await (triples as any).toArray()).toHaveLength(2);
    }
  });

  it('chooses the format by Accept, or by name', async () => {
    const { url, query } = await startService();
    const select = 'SELECT ("=1+1" AS ?x) {}';
    const construct = 'CONSTRUCT { <urn:a> <http://example.org/p> 1 } {}';
    for (const [text, accept, mediaType, content] of [
      [select, '*/*', 'application/sparql-results+json', '"value":"=1+1"'],
      [select, 'text/html, application/xml;q=0.9, */*;q=0.8', 'application/xml', '<literal>=1+1</literal>'],
      [select, 'text/csv;q=0.5, application/sparql-results+xml', 'application/sparql-results+xml', '<literal>'],
      [select, 'text/csv', 'text/csv', 'x\r\n=1+1\r\n'],
      [select, 'text/tab-separated-values; charset=UTF-8', 'text/tab-separated-values', '?x\n"=1+1"\n'],
      ['ASK {}', 'application/sparql-results+xml', 'application/sparql-results+xml', '<boolean>true</boolean>'],
      [construct, '*/*', 'text/turtle', '<urn:a>'],
      [construct, 'application/n-triples', 'application/n-triples', '<urn:a> <http://example.org/p> "1"^^'],
      [construct, 'application/ld+json', 'application/ld+json', '"@id"'],
      [construct, 'application/rdf+xml', 'application/rdf+xml', 'rdf:about="urn:a"'],
    ]) {
      const answer = await query(text, { accept });
      expect(answer.headers.get('content-type'), accept).toBe(`${mediaType}; charset=utf-8`);
      expect(answer.headers.has('content-length')).toBe(true);
      expect(await answer.text()).toContain(content);
    }
    expect(await (await fetch(address(url, { query: select, format: 'csv' }))).text()).toBe("x\r\n'=1+1\r\n");
    expect((await query(select, { accept: 'image/png' })).status).toBe(406);
    expect((await fetch(address(url, { query: select, format: 'turtle' }))).status).toBe(406);
  });

  it('takes the parameters of a type in Accept as preferences', async () => {
    const { url, query } = await startService();
    const construct = 'CONSTRUCT { <urn:a> <urn:p> 1 } {}';
    const profile = 'profile="http://www.w3.org/ns/json-ld#expanded urn:a,b;q=0"';
    for (const [accept, mediaType] of [
      ['text/turtle;version=1.2', 'text/turtle'],
      [`application/ld+json; ${profile}`, 'application/ld+json'],
      ['text/turtle;version=1.2;q=0.5, application/trig;version="1.2";charset=UTF-8;q=0.6', 'application/trig'],
      ['text/turtle;version=1.2;q=0, application/n-quads;q=0.1', 'application/n-quads'],
    ]) {
      const headers = { accept };
      for (const answer of [await query(construct, headers), await fetch(`${url}/store?default`, { headers })]) {
        expect(answer.headers.get('content-type'), accept).toBe(`${mediaType}; charset=utf-8`);
      }
    }
    const status = async (accept: string) => (await query('SELECT (1 AS ?x) {}', { accept })).status;
    expect(await status('text/csv;header=present')).toBe(200);
    expect(await status('application/sparql-results+json;version=1.2')).toBe(200);
    expect(await status('text/csv;header=absent')).toBe(406);
    expect(await status('text/csv;charset=utf-16')).toBe(406);
  });

  it("guards a browser's CSV download, and not a program's", async () => {
    const { url } = await startService();
    const link = address(url, { query: 'SELECT ("+49" AS ?x) {}', format: 'csv' });
    const download = async (accept: string) => (await fetch(link, { headers: { accept } })).text();
    expect(await download('text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8')).toBe("x\r\n'+49\r\n");
    expect(await download('text/csv')).toBe('x\r\n+49\r\n');
    expect((await fetch(`${link}&format=json`)).status).toBe(400);
  });

  it('speaks the SPARQL dialect, with RDFS entailment on request', async () => {
    const { url, query } = await startService({ example: true });
    const ask = `${PREFIX} ASK { :acme a :Organization }`;
    expect(await (await query(ask)).json()).toMatchObject({ boolean: false });
    expect(await (await fetch(address(url, { query: ask, entailment: 'rdfs' }))).json()).toMatchObject({
      boolean: true,
    });
    expect((await fetch(address(url, { query: ask, entailment: 'owl' }))).status).toBe(400);
    const brackets = await query(`${PREFIX}\nASK { ?s [?e :p] ?o }`);
    expect(brackets.status).toBe(400);
    expect(await brackets.text()).toMatch(/^SYNTAX_ERROR: .*\^/s);
  });

  it('refuses an update sent as a query, a query sent as an update, and text that is not UTF-8', async () => {
    const { url, query, update, post } = await startService();
    const insert = 'INSERT DATA { <urn:a> <urn:p> "é" }';
    expect((await query(insert)).status).toBe(400);
    expect((await fetch(address(url, { query: insert }))).status).toBe(400);
    expect((await fetch(address(url, { update: insert }))).status).toBe(405);
    expect((await update('ASK {}')).status).toBe(400);
    const latin1 = `update=${encodeURIComponent(insert).replace('%C3%A9', '%E9')}`;
    expect((await post('/sparql', 'application/x-www-form-urlencoded', latin1)).status).toBe(400);
    expect(await (await query('ASK { ?s ?p ?o }')).json()).toMatchObject({ boolean: false });
  });

  it('describes itself', async () => {
    const { url } = await startService();
    const triples = new Parser().parse(await (await fetch(`${url}/sparql`)).text());
    const endpoints = triples.filter(({ predicate }) => predicate.value.endsWith('service-description#endpoint'));
    expect(endpoints.map(({ object }) => object.value)).toEqual([`${url}/sparql`]);
  });

  it('streams a result of more rows than may be collected', async () => {
    const { query } = await startService({ limits: { maxRows: 100 } });
    const answer = await query(`SELECT * { ${crossProduct(4)} }`);
    expect(answer.headers.get('transfer-encoding')).toBe('chunked');
    const { results } = await answer.json();
    expect(new Set(results.bindings.map((row) => JSON.stringify(row))).size).toBe(10_000);
  });

  it('stops producing rows while the client does not read, and for good once it has gone', async () => {
    const { url, engine } = await startService();
    let batches = 0;
    const read = engine.read.bind(engine);
    engine.read = async (options) => {
      const reader = await read(options);
      const stream = reader.stream.bind(reader);
      reader.stream = async (...input) => {
        const answer: any = await stream(...input);
        async function* counted() {
          for await (const batch of answer.batches) yield (++batches && batch) as never;
        }
        return { ...answer, batches: counted() };
      };
      return reader;
    };
    const request = get(address(url, { query: `SELECT * { ${crossProduct(12)} }` }));
    const [response] = (await once(request, 'response')) as [IncomingMessage];
    const isStill = async () => {
      const before = batches;
      await sleep(200);
      return batches === before;
    };
    await expect.poll(isStill, { timeout: 10_000 }).toBe(true);
    expect(await requestsInProgress(url)).toBe(1);
    response.destroy();
    await expect.poll(() => requestsInProgress(url), { timeout: 10_000 }).toBe(0);
  });

  it('never lets an answer that broke off pass for a whole one', async () => {
    const { query, logs } = await startService();
    const lastRowFails = `SELECT * { { ${crossProduct(4)} } UNION { BIND("\\u0001" AS ?v0) } }`;
    const answer = await query(lastRowFails, { accept: 'application/sparql-results+xml' });
    expect(answer.status).toBe(200);
    let received = '';
    const reading = (async () => {
      for await (const chunk of answer.body!) received += Buffer.from(chunk).toString();
    })();
    await expect(reading).rejects.toThrow('terminated');
    expect(received).not.toContain('</sparql>');
    await expect
      .poll(() => logs, { timeout: 10_000 })
      .toContainEqual(expect.objectContaining({ path: '/sparql', code: 'BAD_INPUT' }));
  });
});
