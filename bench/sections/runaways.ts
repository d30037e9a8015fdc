import { setTimeout as sleep } from 'node:timers/promises';
import { PROLOGUE } from '../data/graph.js';
import { formPost, send } from '../measure/http.js';
import { timed } from '../measure/timing.js';
import { questionsOf } from '../queries/query.js';
import { socialWorkload } from '../queries/social.js';
import { atMost, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql, serve } from '../systems/kgsql.js';
import { type Server, using } from '../systems/system.js';

const TIMEOUT_MS = 1500;
const WARM_UP = 200;
const POLL_MS = 5;

/** Each would run for minutes. On Neo4j the join does so inside one Cypher query. */
const RUNAWAYS: Readonly<Record<string, string>> = {
  join: 'SELECT (COUNT(*) AS ?n) { ?a :knows ?b . ?c :knows ?d . ?e :knows ?f FILTER(?b != ?d && ?d != ?f) }',
  sort: 'SELECT ?a { ?a :name ?x . ?b :name ?y } ORDER BY CONCAT(?y, ?x) LIMIT 10',
  path: 'SELECT (COUNT(*) AS ?n) { ?a :knows+ ?b }',
  'regular expression': 'SELECT ?a { ?a :name ?x . ?b :email ?y FILTER REGEX(CONCAT(?x, ?y), "(.*.*)*!$") }',
};

/** A store to measure on. */
interface Target {
  readonly name: string;
  readonly flags: readonly string[];
  /** Whether it is still working on a query, if it is a server of its own. */
  readonly isBusy?: () => Promise<boolean>;
}

export async function measureRunaways(run: Run): Promise<Findings> {
  return runawaysOn({ name: 'the embedded store', flags: ['--data', await run.database(kgsql, run.social)] }, run);
}

export async function runawaysOn(store: Target, run: Run): Promise<Findings> {
  const lookUps = questionsOf(socialWorkload(run.social).queries[0], 1, 10_000);
  const rows = await using(serve([...store.flags, `--timeout=${TIMEOUT_MS}`]), async (server) => {
    let asked = 0;
    const lookUp = (): Promise<unknown> =>
      server.ask(lookUps[asked++ % lookUps.length], AbortSignal.timeout(run.options.cap * 1000)).catch(unlessTimedOut);
    while (asked < WARM_UP) await lookUp();
    const measured = [];
    for (const [name, query] of Object.entries(RUNAWAYS))
      measured.push({ name, ...(await beside(query, server, store, lookUp)) });
    return measured;
  });
  const worst = (column: 'slowest' | 'late'): number => Math.max(...rows.map((row) => row[column]));
  return {
    title: `Beside a runaway query on ${store.name}, with a timeout of ${TIMEOUT_MS} ms`,
    table: [
      ['runaway', 'slowest look-up, ms', 'stopped late by, ms'],
      ...rows.map(({ name, slowest, late }) => [name, figure(slowest), figure(late)]),
    ],
    targets: [
      atMost(`a look-up beside a runaway query on ${store.name}`, worst('slowest'), 100, ' ms'),
      atMost(`a timeout on ${store.name} is late by`, worst('late'), 250, ' ms'),
    ],
  };
}

/** A look-up that runs into the timeout itself is a slow one, and counts as that. */
function unlessTimedOut(error: unknown): void {
  if (!String(error).includes('--timeout')) throw error;
}

/** A query has stopped once its client has the error and the store is idle. */
async function beside(
  query: string,
  { url }: Server,
  { isBusy }: Target,
  lookUp: () => Promise<unknown>,
): Promise<{ slowest: number; late: number }> {
  let isRunning = true;
  const ending = timed(async () => {
    const outcome = await send(formPost(`${url}/sparql`, { query: PROLOGUE + query })).then(() => 'an answer', String);
    isRunning = false;
    while (await isBusy?.()) await sleep(POLL_MS);
    return outcome;
  });
  let slowest = 0;
  while (isRunning) slowest = Math.max(slowest, (await timed(lookUp))[0]);
  const [milliseconds, outcome] = await ending;
  if (!outcome.includes('--timeout')) throw new Error(`${query} should time out, and gave ${outcome}`);
  return { slowest, late: milliseconds - TIMEOUT_MS };
}
