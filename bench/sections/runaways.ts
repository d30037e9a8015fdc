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

/** Each would run for minutes. */
const RUNAWAYS: Readonly<Record<string, string>> = {
  join: 'SELECT (COUNT(*) AS ?n) { ?a :knows ?b . ?c :knows ?d . ?e :knows ?f }',
  sort: 'SELECT ?a { ?a :name ?x . ?b :name ?y } ORDER BY CONCAT(?y, ?x) LIMIT 10',
  path: 'SELECT (COUNT(*) AS ?n) { ?a :knows+ ?b }',
  'regular expression': 'SELECT ?a { ?a :name ?x . ?b :email ?y FILTER REGEX(CONCAT(?x, ?y), "(.*.*)*!$") }',
};

export async function measureRunaways(run: Run): Promise<Findings> {
  const flags = ['--data', await run.database(kgsql, run.social), `--timeout=${TIMEOUT_MS}`];
  const lookUps = questionsOf(socialWorkload(run.social).queries[0], 1, 10_000);
  const rows = await using(serve(flags), async (server) => {
    let asked = 0;
    const lookUp = (): Promise<unknown> =>
      server.ask(lookUps[asked++ % lookUps.length], AbortSignal.timeout(run.options.cap * 1000));
    while (asked < WARM_UP) await lookUp();
    const measured = [];
    for (const [name, query] of Object.entries(RUNAWAYS))
      measured.push({ name, ...(await beside(query, server, lookUp)) });
    return measured;
  });
  return {
    title: `Beside a runaway query with a timeout of ${TIMEOUT_MS} ms`,
    table: [
      ['runaway', 'slowest look-up, ms', 'stopped late by, ms'],
      ...rows.map(({ name, slowest, late }) => [name, figure(slowest), figure(late)]),
    ],
    targets: [
      atMost('a look-up beside a runaway query', Math.max(...rows.map(({ slowest }) => slowest)), 100, ' ms'),
      atMost('a timeout is late by', Math.max(...rows.map(({ late }) => late)), 250, ' ms'),
    ],
  };
}

async function beside(
  query: string,
  { url }: Server,
  lookUp: () => Promise<unknown>,
): Promise<{ slowest: number; late: number }> {
  let isRunning = true;
  const ending = timed(() =>
    send(formPost(`${url}/sparql`, { query: PROLOGUE + query })).then(() => 'an answer', String),
  );
  void ending.then(() => {
    isRunning = false;
  });
  let slowest = 0;
  while (isRunning) slowest = Math.max(slowest, (await timed(lookUp))[0]);
  const [milliseconds, outcome] = await ending;
  if (!outcome.includes('--timeout')) throw new Error(`${query} should time out, and gave ${outcome}`);
  return { slowest, late: milliseconds - TIMEOUT_MS };
}
