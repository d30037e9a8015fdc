import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { crossProduct, metric, RUNAWAY, rawRequest, requestsInProgress } from '../../support/http.js';
import { startService } from '../../support/service.js';

const BODY_ROUTES = [
  ['/graphql', 'application/json'],
  ['/sparql', 'application/sparql-update'],
  ['/store?default', 'text/turtle'],
];
const THROUGH_GRAPHQL = 'query($text: String!) { kgsql(query: $text) { rows } }';
const PATIENTLY = { timeout: 10_000 };

function runaway(url: string, route: 'sparql' | 'graphql', signal: AbortSignal): Promise<unknown> {
  const query = route === 'sparql' ? RUNAWAY : `{ kgsql(query: "${RUNAWAY}") { rows } }`;
  return fetch(`${url}/${route}?${new URLSearchParams({ query })}`, { signal }).catch(() => {});
}

describe('limits', () => {
  it('on bodies hold on every route, declared or not, and packed or not', async () => {
    const { url } = await startService({ limits: { maxBodySize: 10_000, maxDecompressedSize: 50_000 } });
    const spaces = ' '.repeat(100_000);
    for (const [path, type] of BODY_ROUTES) {
      for (const [body, headers, flag] of [
        [spaces, {}, '--max-body-size'],
        [spaces, { 'transfer-encoding': 'chunked' }, '--max-body-size'],
        [gzipSync(spaces), { 'content-encoding': 'gzip' }, '--max-decompressed-size'],
      ] as const) {
        const answer = await rawRequest(url + path, {
          method: 'POST',
          body,
          headers: { 'content-type': type, ...headers },
        });
        expect(answer.status, `${path} ${flag}`).toBe(413);
        expect(answer.body).toContain('LIMIT_EXCEEDED');
        expect(answer.body).toContain(flag);
      }
    }
  });

  it('on nesting, rows and memory name their flags', async () => {
    const { query, graphql } = await startService({ limits: { maxRows: 100, maxMemory: 2 ** 20 } });
    const nested = await query(`ASK ${'{'.repeat(10_000)}${'}'.repeat(10_000)}`);
    expect([nested.status, await nested.text()]).toEqual([422, expect.stringMatching(/--max-(nesting|memory)/)]);
    expect(await (await query(`SELECT * { ${crossProduct(8)} } ORDER BY ?v3`)).text()).toContain('--max-memory');
    const { errors } = await graphql(THROUGH_GRAPHQL, { text: `SELECT * { ${crossProduct(3)} }` });
    expect(errors[0].extensions).toMatchObject({ code: 'LIMIT_EXCEEDED', flag: '--max-rows' });
  });

  it('on memory stop a small body that would swell when parsed', async () => {
    const { post } = await startService({ limits: { maxMemory: 2 ** 20 } });
    const swelling = JSON.stringify({ a: Array(10_000).fill({}) });
    for (const [path, type, body] of [
      ['/graphql', 'application/json', `{"query": "{ __typename }", "variables": ${swelling}}`],
      ['/graphql', 'application/x-www-form-urlencoded', `query={__typename}&variables=${swelling}`],
      ['/sparql', 'application/sparql-query', `ASK {}${' '.repeat(500_000)}`],
      [
        '/store?default',
        'multipart/form-data; boundary=b',
        '--b\r\nContent-Disposition: form-data; name="a"; filename="a"\r\n\r\n\r\n'.repeat(1000),
      ],
    ]) {
      expect(await (await post(path, type, body)).text(), type).toContain('--max-memory');
    }
    const quoted = JSON.stringify({ query: '{ __typename }', variables: { a: `"${swelling}\\` } });
    expect(await (await post('/graphql', 'application/json', quoted)).json()).toEqual({
      data: { __typename: 'Query' },
    });
  });

  it('on memory and rows let a long CONSTRUCT stream', async () => {
    const { query } = await startService({ limits: { maxRows: 100, maxMemory: 2 ** 20 } });
    const template = '<urn:a> <urn:p> ?n';
    const where = `${crossProduct(4)} VALUES ?half { 0 10000 } BIND(?half + ?v0 * 1000 + ?v1 * 100 + ?v2 * 10 + ?v3 AS ?n)`;
    const answer = await query(`CONSTRUCT { ${template} } { ${where} }`, { accept: 'application/n-triples' });
    expect((await answer.text()).trim().split('\n')).toHaveLength(20_000);
  });

  it('are not spent on a request that will be refused', async () => {
    const { update, post } = await startService({ limits: { maxCommandSize: 1000, timeout: 5000 } });
    expect(await (await update(RUNAWAY)).text()).toContain('This is a query');
    const long = await post('/sparql?using-graph-uri=urn:g', 'application/sparql-update', '?'.repeat(2000));
    expect(await long.text()).toContain('--max-command-size');
    const readOnly = await startService({ readOnly: true });
    expect(await (await readOnly.post('/store?default', 'text/turtle', 'no Turtle')).text()).toContain('READ_ONLY');
  });

  it('on time stop a query, an update and a body that never ends', async () => {
    const { url, query, update, graphql, engine } = await startService({ limits: { timeout: 400 } });
    const stalled = request(`${url}/sparql`, {
      method: 'POST',
      headers: { 'content-type': 'application/sparql-query' },
    });
    stalled.on('error', () => {}).write('ASK');
    const [[refusal], ...answers] = await Promise.all([
      once(stalled, 'response'),
      query(RUNAWAY),
      update(`INSERT DATA { <urn:a> <urn:p> 1 } ; INSERT { <urn:a> <urn:p> ?sum } WHERE { ${RUNAWAY} }`),
    ]);
    expect(await text(refusal)).toMatch(/^TIMEOUT: .*--timeout/);
    stalled.destroy();
    expect(answers.map(({ status }) => status)).toEqual([504, 504]);
    expect((await graphql(THROUGH_GRAPHQL, { text: RUNAWAY })).errors[0].extensions.code).toBe('TIMEOUT');
    expect((await engine.execute('ASK { ?s ?p ?o }', { limits: { timeout: 30_000 } })).boolean).toBe(false);
  });

  it('on time free the place of a client that never reads', async () => {
    const { url } = await startService({ limits: { timeout: 300 } });
    const query = `SELECT * { ${crossProduct(12)} }`;
    const idle = request(`${url}/sparql?${new URLSearchParams({ query })}`).end();
    const [response] = await once(idle, 'response');
    response.on('error', () => {});
    await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(0);
    idle.destroy();
  });

  it('on requests turn away the next one, but no probe and no subscription counts', async () => {
    const { url, query, post } = await startService({ limits: { maxRequests: 2 } });
    const subscription = JSON.stringify({ query: 'subscription { changes { __typename } }' });
    const events = await post('/graphql', 'application/json', subscription, { accept: 'text/event-stream' });
    expect(await metric(url, 'kgsql_subscriptions_open')).toBe(1);
    const clients = new AbortController();
    void runaway(url, 'sparql', clients.signal);
    await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(1);
    void runaway(url, 'sparql', clients.signal);
    await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(2);

    const refused = await query('ASK {}');
    expect([refused.status, await refused.text()]).toEqual([503, expect.stringContaining('--max-requests')]);
    expect((await fetch(`${url}/health`)).status).toBe(200);
    clients.abort();
    await events.body!.cancel();
    await expect.poll(async () => (await query('ASK {}')).status, PATIENTLY).toBe(200);
    await expect.poll(() => metric(url, 'kgsql_subscriptions_open'), PATIENTLY).toBe(0);
  });
});

it.each(['sparql', 'graphql'] as const)(
  'answers others during a runaway on /%s, which stops with its client',
  async (route) => {
    const { url, query } = await startService({ limits: { timeout: 100_000 } });
    const client = new AbortController();
    void runaway(url, route, client.signal);
    await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(1);
    expect(await (await query('ASK { <urn:a> ?p ?o }')).json()).toMatchObject({ boolean: false });
    expect(await requestsInProgress(url)).toBe(1);
    client.abort();
    await expect.poll(() => requestsInProgress(url), PATIENTLY).toBe(0);
  },
);
