import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';
import { GRAPHIQL_TABS } from '../../../server/graphql/graphiql-tabs.js';
import { loadShapedExample } from '../../support/example-shapes.js';
import { metric, requestsInProgress } from '../../support/http.js';
import { spawnService, startService } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags } from '../../support/stores.js';

it("runs each of GraphiQL's tabs on the example graph, with something to show", async () => {
  const { graphql, engine } = await startService();
  await loadShapedExample(engine);
  for (const { query, variables = '{}' } of GRAPHIQL_TABS) {
    const { data, errors } = await graphql(query, JSON.parse(variables));
    expect(errors, query).toBeUndefined();
    expect(JSON.stringify(data), query).not.toMatch(/\[\]|null/);
  }
});

describe('operation', () => {
  it('logs each request under its id, and the text of slow ones', async () => {
    const quick = await startService({ slowQuery: Number.POSITIVE_INFINITY });
    const requestId = (await quick.query('ASK {}')).headers.get('x-request-id');
    await quick.query('ASK {', { 'x-request-id': 'from-a-proxy' });
    await expect
      .poll(() => quick.logs, { timeout: 10_000 })
      .toMatchObject([
        { msg: 'request', requestId, method: 'POST', path: '/sparql', status: 200 },
        { msg: 'request', requestId: 'from-a-proxy', status: 400, code: 'SYNTAX_ERROR' },
      ]);

    const slow = await startService({ engine: quick.engine, slowQuery: 0 });
    await slow.query('ASK {}');
    await slow.graphql('query($text: String!) { kgsql(query: $text) { boolean } }', { text: 'ASK { ?s ?p 7 }' });
    await expect
      .poll(() => slow.logs, { timeout: 10_000 })
      .toMatchObject([
        { msg: 'slow query', command: 'ASK {}' },
        { msg: 'slow query', command: expect.stringContaining('ASK { ?s ?p 7 }') },
      ]);
  });

  it('counts requests and errors for Prometheus', async () => {
    const { url, query, graphql } = await startService();
    await query('ASK {}');
    await query('ASK {');
    await graphql('{ kgsql(query: "ASK {") { boolean } }');
    expect((await fetch(`${url}/nowhere`)).status).toBe(404);
    expect(await metric(url, 'kgsql_requests_total{route="sparql",status="200"}')).toBe(1);
    expect(await metric(url, 'kgsql_request_duration_seconds_count{route="sparql"}')).toBe(2);
    expect(await metric(url, 'kgsql_errors_total{code="SYNTAX_ERROR"}')).toBe(2);
    expect(await metric(url, 'process_resident_memory_bytes')).toBeGreaterThan(0);
  });

  it('logs internal errors, and shows clients only the id to find them by', async () => {
    const { url, engine, logs } = await startService();
    engine.read = () => Promise.reject(new TypeError('a private detail'));
    for (const path of [
      '/sparql?query=ASK{}',
      '/store?default',
      '/health',
      '/graphql?query={node(id:"urn:a"){label}}',
    ]) {
      const answer = await fetch(url + path);
      const requestId = answer.headers.get('x-request-id')!;
      const body = await answer.text();
      expect(body).toContain('INTERNAL_SERVER_ERROR');
      expect(body).toContain(requestId);
      expect(body).not.toContain('private');
      expect(logs).toContainEqual(
        expect.objectContaining({ requestId, err: expect.objectContaining({ message: 'a private detail' }) }),
      );
    }
  });

  it("takes variables that are not JSON for the client's mistake", async () => {
    const answer = await fetch(`${(await startService()).url}/graphql?query={__typename}&variables={`);
    expect([answer.status, (await answer.json()).errors[0].extensions.code]).toEqual([400, 'BAD_INPUT']);
  });

  it('is healthy only while the store answers', async () => {
    const { url, engine } = await startService();
    expect(await (await fetch(`${url}/health`)).json()).toEqual({ status: 'ok' });
    await engine.store.close();
    expect((await fetch(`${url}/health`)).status).toBe(503);
  });

  it('finishes the requests in progress on SIGTERM, ends subscriptions and takes no more', async () => {
    const location = await emptyLocation();
    const { url, child, ended, post, query } = await spawnService(locationFlags(location));
    const subscription = JSON.stringify({ query: 'subscription { changes { __typename } }' });
    const events = await post('/graphql', 'application/json', subscription, { accept: 'text/event-stream' });
    const unfinished = request(`${url}/sparql`, {
      method: 'POST',
      headers: { 'content-type': 'application/sparql-update' },
    });
    unfinished.write('INSERT DATA { <urn:a> <urn:p> ');
    await expect.poll(() => requestsInProgress(url), { timeout: 10_000 }).toBe(1);

    child.kill('SIGTERM');
    expect(await events.text()).toContain('event: complete');
    expect((await query('ASK {}')).status).toBe(503);
    const [response] = await once(unfinished.end('1 }'), 'response');
    expect(response.resume().statusCode).toBe(204);

    const { code, stdout, stderr } = await ended;
    expect([code, stderr]).toEqual([0, '']);
    const lines = stdout.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ level: 'info', status: 204 }),
    );
    expect((await (await engineAt(location)).execute('ASK { <urn:a> <urn:p> 1 }')).boolean).toBe(true);
  });
});
