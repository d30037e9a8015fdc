import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { crossProduct, rawRequest } from '../support/http.js';
import { runCli, spawnService } from '../support/service.js';
import { temporaryFolder } from '../support/stores.js';

// A cap on the size of a file stands in for a full disk, which only root could mount.
it.skipIf(process.platform === 'win32')('says so when the disk is full, and keeps what it acknowledged', async () => {
  const store = ['--data', temporaryFolder()];
  const wrapper = ['bash', '-c', 'ulimit -f 4096 && exec "$@"', 'bash'];
  const { update, query, child, ended } = await spawnService(store, { wrapper });
  const insert = () => update(`INSERT DATA { <urn:a> <urn:p> "${randomBytes(100_000).toString('hex')}" }`);

  let acknowledged = 0;
  let answer = await insert();
  for (; answer.ok && acknowledged < 100; answer = await insert()) acknowledged++;
  expect([answer.status, await answer.text()]).toEqual([
    503,
    expect.stringMatching(/^STORE_UNAVAILABLE: .*(full|space)/),
  ]);
  const count = await query('SELECT (COUNT(*) AS ?n) { ?s ?p ?o }', { accept: 'text/csv' });
  expect(await count.text()).toBe(`n\r\n${acknowledged}\r\n`);

  child.kill('SIGTERM');
  await ended;
  expect((await runCli(['check', ...store])).stdout).toBe(`Checked ${acknowledged} statements: no faults.\n`);
});

it('outlives greedy queries, many at once, on a small heap', async () => {
  const env = { NODE_OPTIONS: '--max-old-space-size=200' };
  const { url, query, graphql, post } = await spawnService(['--data', temporaryFolder()], { env });
  const texts = `${crossProduct(9)} BIND(CONCAT(STRUUID(), "${'x'.repeat(200)}") AS ?text)`;
  const greedy = [
    `SELECT * { ${crossProduct(9)} } ORDER BY ?v4`,
    `SELECT (COUNT(DISTINCT ?text) AS ?n) { ${texts} }`,
    `SELECT (GROUP_CONCAT(?text) AS ?all) { ${texts} }`,
  ];
  const headers = { 'content-type': 'text/turtle', 'content-encoding': 'gzip' };
  const bomb = { method: 'POST', headers, body: gzipSync(Buffer.alloc(40 * 2 ** 20, ' ')) };
  const answers = await Promise.all([
    ...Array.from({ length: 8 }, async () => (await rawRequest(`${url}/store?default`, bomb)).body),
    ...[...greedy, ...greedy].map(async (text) => (await query(text)).text()),
    graphql(`{ kgsql(query: "SELECT * { ${crossProduct(7)} }") { terms } }`).then(JSON.stringify),
  ]);
  for (const answer of answers) expect(answer).toContain('LIMIT_EXCEEDED');
  const spaces = await post('/sparql', 'application/x-www-form-urlencoded', `query=ASK{}${'+'.repeat(8e6)}`);
  expect(spaces.status).toBe(200);
  expect(await (await query('ASK {}')).json()).toMatchObject({ boolean: true });
});
