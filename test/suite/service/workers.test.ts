import { once } from 'node:events';
import { request } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { metric, rawRequest, requestsInProgress } from '../../support/http.js';
import { runCli, spawnService } from '../../support/service.js';
import { emptyLocation, engineAt, locationFlags } from '../../support/stores.js';

const SLOWLY = { timeout: 60_000 };
const ANSWERED = 'kgsql_requests_total{route="sparql",status="200"}';

// Connections are dealt to the workers in turn, so each of these helpers opens one of its own.

function ask(url: string, query: string) {
  return rawRequest(`${url}/sparql?${new URLSearchParams({ query })}`);
}

/** An update that stays in progress until `finish` is called. */
function beginUpdate(url: string, subject: string) {
  const headers = { 'content-type': 'application/sparql-update' };
  const outgoing = request(`${url}/sparql`, { method: 'POST', headers, agent: false }).on('error', () => {});
  outgoing.write(`INSERT DATA { <urn:${subject}> <urn:p> `);
  return { finish: async () => (await once(outgoing.end('1 }'), 'response'))[0].resume().statusCode };
}

async function subscribe(url: string) {
  const headers = { 'content-type': 'application/json', accept: 'text/event-stream' };
  const outgoing = request(`${url}/graphql`, { method: 'POST', headers, agent: false });
  const [response] = await once(outgoing.end('{"query": "subscription { changes { kind } }"}'), 'response');
  const stream = { text: '' };
  response.on('error', () => {}).on('data', (chunk: Buffer) => (stream.text += chunk));
  return stream;
}

async function spawnWorkers(flags: string[]) {
  const location = await emptyLocation();
  const service = await spawnService(['--workers=2', '--timeout=none', ...flags, ...locationFlags(location)]);
  let output = '';
  service.child.stdout!.on('data', (text) => (output += text));
  const logs = () =>
    output
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const pids = () => [...new Set(logs().flatMap(({ path, pid }) => (path === '/sparql' ? [pid as number] : [])))];
  return { ...service, location, logs, pids };
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

it('acts as one service in its limits, metrics, subscriptions, logs and shutdown', async () => {
  const service = await spawnWorkers(['--max-requests', '3', '--max-subscriptions', '2']);
  const { url } = service;
  const streams = [await subscribe(url), await subscribe(url)];
  const refused = await subscribe(url);
  await expect.poll(() => refused.text, SLOWLY).toContain('--max-subscriptions');
  expect(await metric(url, 'kgsql_subscriptions_open')).toBe(2);

  const updates = ['a', 'b', 'c'].map((subject) => beginUpdate(url, subject));
  await expect.poll(() => requestsInProgress(url), SLOWLY).toBe(3);
  for (let turn = 0; turn < 2; turn++) expect((await ask(url, 'ASK {}')).body).toContain('--max-requests');
  expect(await updates[0].finish()).toBe(204);
  for (let turn = 0; turn < 4; turn++) {
    // A worker frees a request's place just after it has answered.
    await expect.poll(() => requestsInProgress(url), SLOWLY).toBe(2);
    expect((await ask(url, 'ASK { <urn:a> ?p 1 }')).body).toContain('true');
  }
  for (const stream of streams) await expect.poll(() => stream.text, SLOWLY).toContain('ADDED');
  await expect.poll(() => metric(url, ANSWERED), SLOWLY).toBe(4);
  await expect.poll(service.pids, SLOWLY).toHaveLength(2);

  service.child.kill('SIGTERM');
  for (const stream of streams) await expect.poll(() => stream.text, SLOWLY).toContain('event: complete');
  expect((await rawRequest(`${url}/health`)).status).toBe(503);
  expect([await updates[1].finish(), await updates[2].finish()]).toEqual([204, 204]);
  expect(await service.ended).toMatchObject({ code: 0, stderr: '' });
  expect(service.logs().filter(({ status }) => status === 204)).toHaveLength(3);
  expect(service.pids().filter(isRunning)).toEqual([]);
  const engine = await engineAt(service.location);
  expect((await engine.execute('ASK { <urn:b> <urn:p> 1 . <urn:c> <urn:p> 1 }')).boolean).toBe(true);
});

it('replaces a worker that dies, frees its places, keeps its counts, and leaves none behind', async () => {
  const { url, pids, logs, child, ended } = await spawnWorkers(['--max-requests', '2']);
  for (let turn = 0; turn < 4; turn++) await ask(url, 'ASK {}');
  await expect.poll(pids, SLOWLY).toHaveLength(2);
  for (const subject of ['a', 'b']) beginUpdate(url, subject);
  await expect.poll(() => requestsInProgress(url), SLOWLY).toBe(2);

  const [victim] = pids();
  process.kill(victim, 'SIGKILL');
  await expect.poll(logs, SLOWLY).toContainEqual(expect.objectContaining({ level: 'error', worker: victim }));
  expect(await metric(url, ANSWERED)).toBe(4);
  expect(await metric(url, 'kgsql_worker_deaths_total')).toBe(1);
  expect((await ask(url, 'ASK {}')).status).toBe(200);
  await expect.poll(() => metric(url, 'kgsql_workers'), SLOWLY).toBe(2);
  await expect.poll(() => ask(url, 'ASK {}').then(pids), SLOWLY).toHaveLength(3);

  child.kill('SIGKILL');
  // The workers share its standard error, so this waits for them too.
  await ended;
  await expect(rawRequest(`${url}/health`)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

it('says once why it cannot start', async () => {
  const squatter = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  const flags = [`--port=${(squatter.address() as AddressInfo).port}`, ...locationFlags(await emptyLocation())];
  const [taken, none] = await Promise.all(
    ['3', '0'].map((workers) => runCli(['serve', '--workers', workers, ...flags])),
  );
  expect(taken).toMatchObject({ code: 1, stderr: expect.stringMatching(/^BAD_INPUT: Cannot listen .* using it.*\n$/) });
  expect(none).toMatchObject({ code: 1, stderr: expect.stringContaining('Give a number from 1 to 256') });
});
