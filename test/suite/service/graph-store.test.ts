import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { startService } from '../../support/service.js';

const TURTLE = { 'content-type': 'text/turtle' };

async function graphStore(options = {}) {
  const service = await startService(options);
  const send = (method: string, target: string, body?: any, headers: Record<string, string> = TURTLE) =>
    fetch(`${service.url}/store${target}`, { method, body, headers });
  const lines = async (target: string) => {
    const answer = await send('GET', target, undefined, { accept: 'application/n-quads' });
    return (await answer.text()).split('\n').filter(Boolean).sort();
  };
  return { ...service, send, lines };
}

describe('/store', () => {
  it('takes and gives a graph in every RDF format', async () => {
    const { send, lines } = await graphStore();
    await send('PUT', '?graph=urn:source', '<http://x/a> <http://x/p> "é"@fr, 7, <http://x/b> .');
    const expected = await lines('?graph=urn:source');
    expect(expected).toHaveLength(3);
    for (const format of ['turtle', 'ntriples', 'trig', 'nquads', 'jsonld', 'rdfxml']) {
      const document = await send('GET', `?graph=urn:source&format=${format}`);
      const headers = { 'content-type': document.headers.get('content-type')! };
      expect((await send('PUT', `?graph=urn:${format}`, await document.text(), headers)).status, format).toBe(201);
      expect(await lines(`?graph=urn:${format}`), format).toEqual(expected);
    }
  });

  it('turns reifiers into statement ids, and back', async () => {
    const { send, engine } = await graphStore();
    const ask = 'ASK { :a [?e :ships] :b . ?e :quantity 5 }';
    await send('POST', '?default', '@prefix : <http://x/> . :a :ships :b {| :quantity 5 |} .');
    expect((await engine.execute(ask)).boolean).toBe(true);
    const replaced = await send('PUT', '?default', await (await send('GET', '?default')).text());
    expect(await replaced.json()).toEqual({ inserted: 2, updated: 0, deleted: 2, warnings: [] });
    expect((await engine.execute(ask)).boolean).toBe(true);
  });

  it('takes and gives a whole dataset, but does not drop one', async () => {
    const { send, lines } = await graphStore();
    const quads = ['<urn:a> <urn:p> <urn:b> .', '<urn:a> <urn:p> <urn:c> <urn:g> .'];
    const headers = { 'content-type': 'application/n-quads', 'content-encoding': 'gzip' };
    const body = gzipSync(quads.join('\n'));
    expect((await send('PUT', '?default', body, headers)).status).toBe(400);
    expect((await send('POST', '?graph=urn:other', body, headers)).status).toBe(400);
    expect(await lines('')).toEqual([]);
    expect((await send('POST', '', body, headers)).status).toBe(200);
    expect((await send('DELETE', '')).status).toBe(400);
    expect(await lines('')).toEqual(quads);
    expect(await lines('?default')).toEqual([quads[0]]);
  });

  it('keeps the old graph when a replacement has a bad line, and names the line', async () => {
    const { send, lines } = await graphStore();
    await send('PUT', '?graph=urn:g', '<urn:a> <urn:p> <urn:old> .');
    const refused = await send('PUT', '?graph=urn:g', '<urn:a> <urn:p> <urn:new> .\n<urn:a> oops .');
    expect([refused.status, await refused.text()]).toEqual([400, expect.stringContaining('line 2')]);
    expect((await send('PUT', '?graph=urn:g', 'a,b', { 'content-type': 'text/csv' })).status).toBe(415);
    expect((await send('PUT', '?graph=not%20an%20iri', '')).status).toBe(400);
    expect(await lines('?graph=urn:g')).toEqual(['<urn:a> <urn:p> <urn:old> .']);
  });

  it('lets no XML entity reach a file', async () => {
    const { send, lines } = await graphStore();
    const xml = `<?xml version="1.0"?><!DOCTYPE r [<!ENTITY leak SYSTEM "${import.meta.url}">]>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="http://x/">
        <rdf:Description rdf:about="urn:a"><x:p>&leak;</x:p></rdf:Description></rdf:RDF>`;
    expect((await send('PUT', '?default', xml, { 'content-type': 'application/rdf+xml' })).status).toBe(400);
    expect(await lines('')).toEqual([]);
  });
});
