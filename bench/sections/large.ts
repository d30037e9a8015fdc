import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { formPost, type Post, send } from '../measure/http.js';
import { timed } from '../measure/timing.js';
import { LARGE_REQUESTS, PEOPLE } from '../queries/large.js';
import { atMost, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { serve } from '../systems/kgsql.js';
import { using } from '../systems/system.js';

const WARM_UP = 200;
const LOOK_UP = 'SELECT * { <http://example.org/person1> ?p ?o }';

/** The requests write, so they get a store of their own. */
export async function measureLargeRequests(run: Run): Promise<Findings> {
  const chosen = Object.entries(LARGE_REQUESTS).filter(([name]) => run.options.query?.test(name) ?? true);
  const folder = await mkdtemp(join(tmpdir(), 'kgsql-bench-'));
  const rows = await using(serve(['--data', folder, '--timeout=5min']), async ({ url }) => {
    const lookUp = formPost(`${url}/sparql`, { query: LOOK_UP });
    await send(formPost(`${url}/sparql`, { update: PEOPLE }));
    for (let asked = 0; asked < WARM_UP; asked++) await send(lookUp);
    const measured = [];
    for (const [name, request] of chosen) measured.push({ name, ...(await beside(request(url), lookUp)) });
    return measured;
  }).finally(() => rm(folder, { recursive: true }));
  return {
    title: 'Beside a large request',
    table: [
      ['request', 'its time, ms', 'slowest look-up, ms'],
      ...rows.map(({ name, milliseconds, slowest }) => [name, figure(milliseconds), figure(slowest)]),
    ],
    targets: [
      atMost('a look-up beside a large request', Math.max(0, ...rows.map(({ slowest }) => slowest)), 100, ' ms'),
    ],
  };
}

async function beside(request: Post, lookUp: Post): Promise<{ milliseconds: number; slowest: number }> {
  let isRunning = true;
  let slowest = 0;
  const lookUpMeanwhile = async (): Promise<void> => {
    while (isRunning) slowest = Math.max(slowest, (await timed(() => send(lookUp)))[0]);
  };
  const answering = timed(() => send(request)).finally(() => {
    isRunning = false;
  });
  const [[milliseconds, chunks]] = await Promise.all([answering, lookUpMeanwhile()]);
  // GraphQL refuses with a status of 200.
  const refusal = chunks.find((chunk) => chunk.includes('"errors":'));
  if (refusal) throw new Error(refusal.toString());
  return { milliseconds, slowest };
}
