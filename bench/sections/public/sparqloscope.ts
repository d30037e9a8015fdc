import { geometricMean, median, sum } from '../../measure/timing.js';
import { type Attempt, type Contestant, withContestants } from '../../public/contest.js';
import { Referee } from '../../public/referee.js';
import { sparqloscopeTasks } from '../../public/sparqloscope.js';
import type { Task } from '../../public/task.js';
import { atLeast, atMost, type Findings, figure, progress, type Target } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { fluree } from '../../systems/fluree.js';
import { kgsql } from '../../systems/kgsql.js';
import type { System } from '../../systems/system.js';
import { virtuoso } from '../../systems/virtuoso.js';

const WARM_RUNS = 3;
/** A system whose warm runs of a query have taken this long is asked no more. */
const ENOUGH_MS = 2000;
const ALLOWANCE_MS = 5;
/** Beyond this, Fluree's time would be that of Python making the rows. */
const MAX_ROWS_THROUGH_PYTHON = 1000;

type Phase = 'first' | 'warm';

interface Times extends Record<Phase, number> {
  readonly isOver: boolean;
}

interface Outcome {
  readonly name: string;
  /** A system that failed or was left out has none. */
  readonly times: ReadonlyMap<System, Times>;
}

export async function measureSparqloscope(run: Run): Promise<Findings> {
  const { sparqloscope, cpuTime } = run.options;
  if (!sparqloscope) {
    const notes = ['Skipped: name a checkout of ad-freiburg/sparqloscope in SPARQLOSCOPE.'];
    return { title: 'Sparqloscope', table: [], targets: [], notes };
  }
  const tasks = run.chosen(sparqloscopeTasks(sparqloscope));
  const referee = new Referee(run.bsbm.data.key);
  const systems = [kgsql, ...run.publicPeers];
  const outcomes: Outcome[] = [];
  await withContestants(run, {}, async (contestants) => {
    for (const task of tasks) {
      const outcome = await timeInTurns(task, contestants, referee);
      progress(rowOf(outcome, systems).join(' | '));
      outcomes.push(outcome);
    }
  });

  const speeds = run.publicPeers.flatMap((peer) => [
    speedOver(peer, outcomes, 'first'),
    speedOver(peer, outcomes, 'warm'),
  ]);
  return {
    title: `Sparqloscope on ${await run.bsbm.title()}, ms${cpuTime ? ' of CPU time' : ''}`,
    table: [
      ['query', ...systems.flatMap(({ title }) => [`${title}, first`, 'warm'])],
      ...outcomes.map((outcome) => rowOf(outcome, systems)),
      ["kgsql's speed over it, geometric mean", '', '', ...speeds.map(figure)],
    ],
    targets: targetsOf(outcomes, run.publicPeers),
    ...referee.remarks(),
  };
}

/** The first run is the first of that query on a server that has run the queries before it. */
async function timeInTurns(task: Task, all: readonly Contestant[], referee: Referee): Promise<Outcome> {
  const isLarge = Number(/LIMIT (\d+)/.exec(task.text)?.[1]) > MAX_ROWS_THROUGH_PYTHON;
  const contestants = all.filter(({ system }) => !(isLarge && system === fluree));
  const firsts = new Map<Contestant, Attempt>();
  for (const contestant of contestants) firsts.set(contestant, await contestant.attempt(task));
  await referee.judge(task, firsts);

  const warm = new Map<Contestant, number[]>();
  for (const [contestant, { kind }] of firsts) if (kind === 'answered') warm.set(contestant, []);
  for (let round = 0; round < WARM_RUNS; round++) {
    for (const [contestant, samples] of warm) {
      if (sum(samples) > ENOUGH_MS) continue;
      const attempt = await contestant.attempt(task);
      if (attempt.kind === 'failed') await referee.judge(task, new Map([[contestant, attempt]]));
      else samples.push(attempt.milliseconds);
    }
  }

  const times = new Map<System, Times>();
  for (const [contestant, attempt] of firsts) {
    if (attempt.kind === 'failed') continue;
    const first = attempt.milliseconds;
    const samples = warm.get(contestant) ?? [];
    // Of two samples, the later is the warmer.
    const middle = samples.length === 2 ? samples[1] : median(samples);
    times.set(contestant.system, { first, warm: middle ?? first, isOver: attempt.kind === 'over' });
  }
  return { name: task.name, times };
}

function rowOf({ name, times }: Outcome, systems: readonly System[]): string[] {
  const cellsOf = (own: Times | undefined): string[] => {
    if (!own) return ['', ''];
    return own.isOver ? [`over ${own.first / 1000} s`, ''] : [figure(own.first), figure(own.warm)];
  };
  return [name, ...systems.flatMap((system) => cellsOf(times.get(system)))];
}

/** For each query that both have a time for. A time over the cap counts as the cap. */
function pairsWith(peer: System, outcomes: readonly Outcome[]): { name: string; ours: Times; theirs: Times }[] {
  return outcomes.flatMap(({ name, times }) => {
    const [ours, theirs] = [times.get(kgsql), times.get(peer)];
    return ours && theirs ? [{ name, ours, theirs }] : [];
  });
}

function speedOver(peer: System, outcomes: readonly Outcome[], phase: Phase): number {
  return geometricMean(pairsWith(peer, outcomes).map(({ ours, theirs }) => theirs[phase] / ours[phase]));
}

function targetsOf(outcomes: readonly Outcome[], peers: readonly System[]): Target[] {
  return (['warm', 'first'] as const).flatMap((phase) => {
    const what = `Sparqloscope, ${phase} runs`;
    const mean = (peer: System, least: number): Target[] =>
      peers.includes(peer)
        ? [atLeast(`${what}: speed over ${peer.title}'s, geometric mean`, speedOver(peer, outcomes, phase), least)]
        : [];
    const slow = pairsWith(virtuoso, outcomes).filter(
      ({ ours, theirs }) => ours[phase] > 3 * theirs[phase] + ALLOWANCE_MS,
    );
    const limit = atMost(`${what}: queries over 3 times Virtuoso's time plus ${ALLOWANCE_MS} ms`, slow.length, 0, '');
    return [...mean(virtuoso, 3), ...mean(fluree, 1), ...(peers.includes(virtuoso) ? [limit] : [])];
  });
}
