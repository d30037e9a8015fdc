import { expect, test } from 'vitest';
import { wipedNeo4j } from '../support/neo4j.js';
import { Neo4jProxy } from '../support/neo4j-proxy.js';
import { startService, type TestServiceOptions } from '../support/service.js';

const COUNT = 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }';
/** Each run adds a statement, so the count tells how often it was applied. */
const ADD = 'INSERT DATA { [] <urn:p> 1 }';
const RUN = 'kgsql(query: $text, dialect: SPARQL) { inserted }';

async function proxiedService(options?: TestServiceOptions) {
  const proxy = await Neo4jProxy.before(await wipedNeo4j());
  const service = await startService({ location: proxy.location, ...options });
  const sparql = async (request: Promise<Response>) => {
    const response = await request;
    return `${response.status} ${(await response.text()).split(':')[0]}`;
  };
  const graphql = async (operation: string, text: string) =>
    (await service.graphql(`${operation} ($text: String!) { ${RUN} }`, { text })).errors?.[0].extensions.code;
  return {
    proxy,
    service,
    health: async () => (await fetch(`${service.url}/health`)).status,
    count: async () => Number((await (await service.query(COUNT, { accept: 'text/csv' })).text()).split('\r\n')[1]),
    /** A read and a write through each route. */
    askAll: () =>
      Promise.all([
        sparql(service.query(COUNT)),
        sparql(service.update(ADD)),
        graphql('query', COUNT),
        graphql('mutation', ADD),
      ]),
  };
}

test('every route tells of an outage, and serves again once it is over', async () => {
  const { proxy, service, health, count, askAll } = await proxiedService();
  await service.update(ADD);
  expect(await health()).toBe(200);

  await proxy.goDown();
  const code = 'STORE_UNAVAILABLE';
  expect(await askAll()).toEqual([`503 ${code}`, `503 ${code}`, code, code]);
  expect(await health()).toBe(503);

  await proxy.comeUp();
  expect(await health()).toBe(200);
  expect(await count()).toBe(1);
  expect(await askAll()).toEqual([expect.stringMatching(/^200/), '204 ', undefined, undefined]);
  expect(await count()).toBe(3);
});

test('a write whose confirmation is lost says so, and is stored once', async () => {
  const { proxy, service, count } = await proxiedService();
  proxy.cutCommit = 'answer';
  const response = await service.update(ADD);
  expect([response.status, await response.text()]).toEqual([503, expect.stringContaining('outcome is unknown')]);
  proxy.cutCommit = 'answer';
  const { errors } = await service.graphql(`mutation ($text: String!) { ${RUN} }`, { text: ADD });
  expect(errors[0].extensions).toMatchObject({ code: 'STORE_UNAVAILABLE', outcome: 'unknown' });
  expect(await count()).toBe(2);
});

test('a short timeout ends requests before a silent server is given up on', async () => {
  const { proxy, askAll } = await proxiedService({ limits: { timeout: 100 } });
  proxy.silent = true;
  expect(await askAll()).toEqual(['504 TIMEOUT', '504 TIMEOUT', 'TIMEOUT', 'TIMEOUT']);
});
