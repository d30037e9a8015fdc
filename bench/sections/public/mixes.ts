import { sum } from '../../measure/timing.js';
import type { UseCase } from '../../public/bsbm.js';
import { type Attempt, type Contestant, withContestants } from '../../public/contest.js';
import { Referee } from '../../public/referee.js';
import type { Task } from '../../public/task.js';
import { atLeast, atMost, type Findings, figure, progress } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { nativeOxigraph } from '../../systems/oxigraph-native.js';
import type { System } from '../../systems/system.js';
import { reconnectingVirtuoso, virtuoso } from '../../systems/virtuoso.js';

const HOUR_MS = 3_600_000;

interface Plan {
  readonly title: string;
  readonly useCase: UseCase;
  /** The first mix is one of them. */
  readonly warmUps: number;
  readonly mixes: number;
  /** The least that our mixes an hour should be, over a peer's. */
  readonly targets: readonly (readonly [System, number])[];
}

/** A request that failed has no time. */
interface Sample {
  readonly mix: number;
  readonly name: string;
  readonly kind: Attempt['kind'];
  readonly milliseconds: number;
}

export function measureExplore(run: Run): Promise<Findings> {
  const targets = [virtuoso, reconnectingVirtuoso, nativeOxigraph].map((peer) => [peer, 4] as const);
  return measureMixes(run, { title: 'Explore', useCase: 'explore', warmUps: 25, mixes: 40, targets });
}

export function measureExploreAndUpdate(run: Run): Promise<Findings> {
  const title = 'Explore and Update';
  return measureMixes(run, { title, useCase: 'exploreAndUpdate', warmUps: 10, mixes: 20, targets: [] });
}

/** Its times depend on the size of a product type, and fewer mixes would not meet the largest. */
export function measureBusinessIntelligence(run: Run): Promise<Findings> {
  const title = 'Business Intelligence';
  return measureMixes(run, { title, useCase: 'businessIntelligence', warmUps: 1, mixes: 10, targets: [[virtuoso, 2]] });
}

/** One client. Every system gets the same mixes, each with other constants, and the systems take turns mix by mix. */
async function measureMixes(run: Run, plan: Plan): Promise<Findings> {
  const { mixes: count = plan.mixes, cpuTime, cap } = run.options;
  const mixes = (await run.bsbm.data.mixes(plan.useCase, plan.warmUps + count)).map((mix) => run.chosen(mix));
  const referee = new Referee(run.bsbm.data.key);
  const peers = run.publicPeers.flatMap((peer) =>
    peer === virtuoso && plan.useCase === 'explore' ? [peer, reconnectingVirtuoso] : peer,
  );
  const samples = await withContestants(run, { writes: plan.useCase === 'exploreAndUpdate', peers }, (contestants) =>
    runInTurns(mixes, contestants, referee),
  );

  const systems = [...samples.keys()];
  const all = [...samples.values()];
  const measured = all.map((own) => own.filter(({ mix }) => mix >= plan.warmUps));
  const perHour = measured.map((own) => (count * HOUR_MS) / totalTime(own));
  const timeouts = all.map((own) => own.filter(({ kind }) => kind === 'over').length);
  const names = [...new Set(mixes[0].map(({ name }) => name))].sort((a, b) =>
    a.localeCompare(b, 'en', { numeric: true }),
  );
  const meanTime = (own: readonly Sample[]): number => totalTime(own) / own.length;
  const row = (label: string, values: readonly number[]): string[] => [
    label,
    ...values.map((value) => (Number.isNaN(value) ? 'failed' : figure(value))),
  ];
  return {
    title: `${plan.title} on ${await run.bsbm.title()}, ${count} mixes after ${plan.warmUps}${cpuTime ? ', in CPU time' : ''}`,
    table: [
      ['', ...systems.map(({ title }) => title)],
      row('mixes an hour', perHour),
      row(
        'the first mix, ms',
        all.map((own) => totalTime(own.filter(({ mix }) => mix === 0))),
      ),
      row(`requests over ${cap} s, counted as that`, timeouts),
      ...names.map((name) =>
        row(
          `${name}, mean ms`,
          measured.map((own) => meanTime(own.filter((sample) => sample.name === name))),
        ),
      ),
    ],
    targets: [
      ...plan.targets
        .filter(([peer]) => samples.has(peer))
        .map(([peer, least]) =>
          atLeast(
            `${plan.title}: mixes an hour, over those of ${peer.title}`,
            perHour[0] / perHour[systems.indexOf(peer)],
            least,
          ),
        ),
      atMost(`${plan.title}: requests over ${cap} s`, timeouts[0], 0, ''),
    ],
    ...referee.remarks(),
  };
}

async function runInTurns(
  mixes: readonly (readonly Task[])[],
  contestants: readonly Contestant[],
  referee: Referee,
): Promise<Map<System, Sample[]>> {
  const samples = new Map<System, Sample[]>(contestants.map(({ system }) => [system, []]));
  for (const [mix, tasks] of mixes.entries()) {
    const attempts = tasks.map(() => new Map<Contestant, Attempt>());
    const totals: string[] = [];
    for (const contestant of contestants) {
      const own: Sample[] = [];
      for (const [index, task] of tasks.entries()) {
        const attempt = await contestant.attempt(task);
        attempts[index].set(contestant, attempt);
        const milliseconds = attempt.kind === 'failed' ? Number.NaN : attempt.milliseconds;
        own.push({ mix, name: task.name, kind: attempt.kind, milliseconds });
      }
      samples.get(contestant.system)?.push(...own);
      totals.push(`${contestant.system.title} ${figure(totalTime(own))} ms`);
    }
    for (const [index, task] of tasks.entries()) await referee.judge(task, attempts[index]);
    progress(`mix ${mix + 1} of ${mixes.length}: ${totals.join(', ')}`);
  }
  return samples;
}

function totalTime(samples: readonly Sample[]): number {
  return sum(samples.map(({ milliseconds }) => milliseconds));
}
