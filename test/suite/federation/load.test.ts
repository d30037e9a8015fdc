import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../support/stores.js';
import { startWebServer } from '../../support/web-server.js';
import { federated } from './federated.js';

const PREFIX = '@prefix : <http://example.org/> .';
const DOCUMENTS: Record<string, [type: string, body: string]> = {
  '/people': ['text/turtle; charset=utf-8', `${PREFIX} :a :knows [ :page <b.html> ] .`],
  '/graphs.trig': ['application/octet-stream', `${PREFIX} :g { :a :p 1 }`],
  '/broken': ['text/turtle', `${PREFIX} :a :p 1 . :a :p`],
};

async function graphWithDocuments() {
  const { url } = await startWebServer(({ path }, response) => {
    if (path === '/old/people') return response.writeHead(301, { location: '../people' }).end();
    const [type, body] = DOCUMENTS[path];
    return response.setHeader('content-type', type).end(body);
  });
  return { url, graph: await federated('', { allow: [url] }) };
}

it('loads a document against its final address, with new blank nodes each time', async () => {
  const { url, graph } = await graphWithDocuments();
  expect((await graph.run(`LOAD <${url}/old/people> ; LOAD <${url}/people> INTO GRAPH :copy`)).inserted).toBe(4);
  await graph.expectRows('SELECT ?page (COUNT(DISTINCT ?x) AS ?n) { ?x :page ?page } GROUP BY ?page', [
    `${url}/b.html 2`,
  ]);
  await graph.expectRows('SELECT ?s { GRAPH :copy { ?s :knows ?o } }', [':a']);
});

it('takes the format from the name when the media type says nothing', async () => {
  const { url, graph } = await graphWithDocuments();
  await graph.run(`LOAD <${url}/graphs.trig>`);
  await graph.expectRows('SELECT ?g { GRAPH ?g { :a :p 1 } }', [':g']);
});

it('stores nothing of a broken document, and with SILENT goes on', async () => {
  const { url, graph } = await graphWithDocuments();
  await expect(graph.run(`INSERT DATA { :a :p 0 } ; LOAD <${url}/broken>`)).rejects.toThrow(`${url}/broken`);
  await graph.run(`LOAD SILENT <${url}/broken> ; INSERT DATA { :a :p 2 }`);
  await graph.expectRows('SELECT ?n { :a :p ?n }', ['2']);
});

it('never reads a file', async () => {
  const { graph } = await graphWithDocuments();
  const file = join(temporaryFolder(), 'data.ttl');
  writeFileSync(file, `${PREFIX} :a :p 1 .`);
  await expect(graph.run(`LOAD <${pathToFileURL(file)}>`)).rejects.toMatchObject({ code: 'FORBIDDEN' });
});
