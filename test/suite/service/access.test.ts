import { describe, expect, it } from 'vitest';
import { rawRequest } from '../../support/http.js';
import { startService } from '../../support/service.js';

const INSERT = 'INSERT DATA { <urn:a> <urn:p> 1 }';
const MUTATION = `mutation { kgsql(query: "${INSERT}") { inserted } }`;
const FORM = 'application/x-www-form-urlencoded';

const form = (name: string, value: string) => new URLSearchParams({ [name]: value }).toString();

/** Every way to write, as method, path, type and body. */
const WRITES = [
  ['POST', '/graphql', 'application/json', JSON.stringify({ query: MUTATION })],
  ['POST', '/graphql', FORM, form('query', MUTATION)],
  ['POST', '/sparql', 'application/sparql-update', INSERT],
  ['POST', '/sparql', FORM, form('update', INSERT)],
  ['POST', '/store?default', 'text/plain', '<urn:a> <urn:p> <urn:b> .'],
  ['PUT', '/store/graph', 'text/turtle', '<urn:a> <urn:p> 1 .'],
  ['DELETE', '/store?default', 'text/turtle', ''],
];

const READS = [`/graphql?${form('query', '{ __typename }')}`, '/sparql?query=ASK{}', '/store?default', '/metrics'];

async function guarded(options = {}) {
  const service = await startService(options);
  const { url, engine } = service;
  const read = (headers = {}) => Promise.all(READS.map((path) => rawRequest(url + path, { headers })));
  return {
    ...service,
    read,
    readStatuses: async (headers = {}) => [...new Set((await read(headers)).map(({ status }) => status))],
    async expectWritesRefused(code: string, headers = {}) {
      for (const [method, path, type, body] of WRITES) {
        const answer = await rawRequest(url + path, { method, body, headers: { 'content-type': type, ...headers } });
        expect(answer.body, `${method} ${path}`).toContain(code);
      }
      expect((await engine.execute('ASK { ?s ?p ?o }')).boolean).toBe(false);
    },
    async expectWritesAccepted(headers = {}) {
      for (const [method, path, type, body] of WRITES) {
        const answer = await rawRequest(url + path, { method, body, headers: { 'content-type': type, ...headers } });
        expect(answer.status, answer.body).toBeLessThan(300);
        expect(answer.body).not.toContain('errors');
      }
    },
  };
}

describe('tokens', () => {
  const options = { tokens: ['write-secret'], readTokens: ['read-secret'] };

  it('are needed on every route that shows or changes data', async () => {
    const { expectWritesRefused, readStatuses, read } = await guarded(options);
    for (const authorization of ['', 'Bearer', 'Bearer write-secre', 'Bearer write-secrets', 'Basic write-secret']) {
      expect(await readStatuses({ authorization })).toEqual([401]);
      await expectWritesRefused('UNAUTHENTICATED', { authorization });
    }
    const [graphql] = await read();
    expect(graphql.headers['www-authenticate']).toBe('Bearer');
    expect(JSON.parse(graphql.body).errors[0].extensions.code).toBe('UNAUTHENTICATED');
  });

  it('let their holders read, or read and write, and stay out of the log', async () => {
    const { expectWritesRefused, expectWritesAccepted, readStatuses, logs } = await guarded({
      ...options,
      slowQuery: 0,
    });
    expect(await readStatuses({ authorization: 'Bearer read-secret' })).toEqual([200]);
    await expectWritesRefused('READ_ONLY', { authorization: 'Bearer read-secret' });
    await expectWritesAccepted({ authorization: 'bearer write-secret' });
    expect(logs.length).toBeGreaterThan(WRITES.length);
    expect(JSON.stringify(logs)).not.toContain('secret');
  });

  it("are not needed for /health or for GraphiQL's page, which runs nothing", async () => {
    const { url } = await guarded(options);
    expect((await fetch(`${url}/health`)).status).toBe(200);
    const page = await rawRequest(url + READS[0], { headers: { accept: 'application/json, text/html' } });
    expect([page.status, page.headers['content-type']]).toEqual([200, 'text/html; charset=utf-8']);
  });
});

it('refuses every write when read-only', async () => {
  const { expectWritesRefused, readStatuses } = await guarded({ readOnly: true });
  await expectWritesRefused('READ_ONLY');
  expect(await readStatuses()).toEqual([200]);
});

it('never writes on a GET', async () => {
  const { url, engine } = await guarded();
  const inQuery = `{ kgsql(query: "${INSERT}") { inserted } }`;
  expect((await fetch(`${url}/graphql?${form('query', MUTATION)}`)).status).toBe(405);
  expect(await (await fetch(`${url}/graphql?${form('query', inQuery)}`)).text()).toContain('READ_ONLY');
  expect((await engine.execute('ASK { ?s ?p ?o }')).boolean).toBe(false);
});

describe('web pages', () => {
  it('on another origin can neither read nor write', async () => {
    const { expectWritesRefused, readStatuses } = await guarded({ cors: ['https://app.example'] });
    for (const headers of [
      { origin: 'https://other.example' },
      { origin: 'null' },
      { origin: 'http://localhost.other.example' },
      { origin: 'http://127.0.0.1.other.example' },
      { origin: 'http://app.example' },
      { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' },
      { host: 'rebound.example', origin: 'http://rebound.example', 'sec-fetch-site': 'same-origin' },
      { host: 'rebound.example' },
    ]) {
      expect(await readStatuses(headers), JSON.stringify(headers)).toEqual([403]);
      await expectWritesRefused('FORBIDDEN', headers);
    }
    await expectWritesRefused('FORBIDDEN', { referer: 'https://other.example/form' });
  });

  it('on localhost or a listed origin just work', async () => {
    const { url, read, expectWritesAccepted } = await guarded({ cors: ['https://app.example/'], tokens: ['secret'] });
    for (const origin of ['http://localhost:5173', 'http://[::1]:3000', 'https://app.example']) {
      const asked = { origin, 'access-control-request-headers': 'authorization' };
      const preflight = await rawRequest(`${url}/graphql`, { method: 'OPTIONS', headers: asked });
      expect(preflight.status).toBe(204);
      expect(preflight.headers['access-control-allow-headers']).toBe('authorization');
      for (const { headers } of [preflight, ...(await read({ origin }))]) {
        expect(headers['access-control-allow-origin']).toBe(origin);
      }
    }
    await expectWritesAccepted({ origin: 'http://localhost:5173', authorization: 'Bearer secret' });
  });

  it('may link to the service, and a proxy may give it a listed name', async () => {
    const { readStatuses } = await guarded({ allowHosts: ['graph.example'] });
    const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate', referer: 'https://other.example/' };
    expect(await readStatuses(link)).toEqual([200]);
    expect(await readStatuses({ host: 'Graph.example:8443', origin: 'https://graph.example:8443' })).toEqual([200]);
  });
});
