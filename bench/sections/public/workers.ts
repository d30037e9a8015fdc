import { availableParallelism } from 'node:os';
import { formPost, send } from '../../measure/http.js';
import { sum, timed } from '../../measure/timing.js';
import type { Task } from '../../public/task.js';
import { atLeast, type Findings, figure, progress } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { kgsql, serve } from '../../systems/kgsql.js';
import { using } from '../../systems/system.js';

const CLIENTS = 8;
const MIXES = 4;
const ROUNDS = 2;
/** A round repeats the mixes until it has taken this long, so that its last few queries hardly count. */
const ROUND_MS = 8000;

/** The same Business Intelligence queries from several clients at once. The two services take turns. */
export async function measureWorkers(run: Run): Promise<Findings> {
  const mixes = await run.bsbm.data.mixes('businessIntelligence', run.options.mixes ?? MIXES);
  const tasks = run.chosen(mixes.flat());
  const flags = ['--data', await run.bsbm.folder(kgsql), '--timeout=none'];
  const rates = await using(serve([...flags, '--workers=1']), (one) =>
    using(serve([...flags, '--workers=2']), async (two) => {
      const rounds: number[][] = [[], []];
      for (let round = 0; round <= ROUNDS; round++) {
        for (const [side, { url }] of [one, two].entries()) {
          const rate = await queriesPerSecond(url, tasks);
          progress(`--workers ${side + 1}: ${figure(rate)} queries a second${round === 0 ? ', warming up' : ''}`);
          if (round > 0) rounds[side].push(rate);
        }
      }
      return rounds.map((each) => sum(each) / each.length);
    }),
  );
  return {
    title: `Business Intelligence queries from ${CLIENTS} clients on ${await run.bsbm.title()}`,
    table: [['workers', 'queries a second'], ...rates.map((rate, side) => [String(side + 1), figure(rate)])],
    targets: [atLeast("analytic queries a second with two workers, over one's", rates[1] / rates[0], 1.6)],
    notes: [`The clients share the ${availableParallelism()} cores with the service.`],
  };
}

/** Only whole passes over the tasks count, so that both services do the same work. */
async function queriesPerSecond(url: string, tasks: readonly Task[]): Promise<number> {
  const end = performance.now() + ROUND_MS;
  let asked = 0;
  const client = async (): Promise<void> => {
    while (asked % tasks.length > 0 || performance.now() < end)
      await send(formPost(`${url}/sparql`, { query: tasks[asked++ % tasks.length].text }));
  };
  const [milliseconds] = await timed(() => Promise.all(Array.from({ length: CLIENTS }, client)));
  return (1000 * asked) / milliseconds;
}
