import { cpSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../cache.js';
import { fileOf, type Graph } from '../data/graph.js';
import { type Post, send } from '../measure/http.js';
import { throughputOf } from '../measure/throughput.js';
import { compareTimes, median } from '../measure/timing.js';
import { pagePost } from '../queries/page.js';
import { socialWorkload } from '../queries/social.js';
import { wordnetWorkload } from '../queries/wordnet.js';
import { changePost, writePost } from '../queries/write.js';
import { atLeast, atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql, kgsqlIn } from '../systems/kgsql.js';
import { type System, using } from '../systems/system.js';

const ROUNDS = 3;

type Pair<T> = readonly [before: T, after: T];

/** This checkout beside the one that `--baseline` names. The two take turns, and each figure is a median. */
export async function measureAgainstBaseline(run: Run): Promise<Findings[]> {
  const { baseline, graphs } = run.options;
  if (baseline === undefined) return [];
  const systems: Pair<System> = [kgsqlIn(baseline), kgsql];
  const findings: Findings[] = [];
  for (const name of graphs) {
    const { graph, queries } = name === 'social' ? socialWorkload(run.social) : wordnetWorkload();
    const file = await fileOf(graph, kgsql.reification);
    const folders = [scratchFolder(), scratchFolder()];
    for (const [side, system] of systems.entries()) await system.load(file, folders[side]);
    const { rows, worst, faults } = await using(systems[0].start(file, folders[0]), (before) =>
      using(systems[1].start(file, folders[1]), (after) =>
        compareTimes(run.chosen(queries), [before.ask, after.ask], run.options.cap, true),
      ),
    );
    findings.push({
      title: `Queries on ${graph.title} beside the baseline, median ms`,
      table: [['query', 'baseline', 'this checkout', 'ratio'], ...rows],
      targets: worst ? [atMost(`${name}: time over the baseline's, at worst (${worst.name})`, worst.ratio, 1.1)] : [],
      faults,
    });
    if (name === 'social' && !run.options.query) findings.push(await compareWrites(systems, graph, folders, run));
  }
  return findings;
}

async function compareWrites(
  systems: Pair<System>,
  graph: Graph,
  folders: readonly string[],
  run: Run,
): Promise<Findings> {
  const file = await fileOf(graph, kgsql.reification);
  const inTurns = async (measure: (system: System, side: number) => Promise<number>): Promise<Pair<number>> => {
    const samples: number[][] = [[], []];
    for (let round = 0; round < ROUNDS; round++)
      for (const [side, system] of systems.entries()) samples[side].push(await measure(system, side));
    return [median(samples[0]), median(samples[1])];
  };
  const rate = (post: (url: string, serial: number, people: number) => Post): Promise<Pair<number>> =>
    inTurns(async (system, side) => {
      const folder = scratchFolder();
      cpSync(folders[side], folder, { recursive: true });
      const measured = await using(system.start(file, folder), ({ url }) =>
        throughputOf((serial) => send(post(url, serial, run.social.people))),
      );
      return measured.perSecond;
    });
  progress('Imports and writes beside the baseline');
  const [before, after] = folders.map((folder) => statSync(join(folder, 'data.mdb')).size / 1e6);
  const measured = {
    'import, s': await inTurns(async (system) => (await system.load(file, scratchFolder())).milliseconds / 1000),
    'size, MB': [before, after] as const,
    'insertions a second': await rate(writePost),
    'replacements a second': await rate(changePost),
    'GraphQL pages a second': await rate((url, serial) => pagePost(url, serial)),
  };
  const ratio = (name: keyof typeof measured): number => measured[name][1] / measured[name][0];
  return {
    title: `Imports and writes on ${graph.title} beside the baseline`,
    table: [
      ['measure', 'baseline', 'this checkout', 'ratio'],
      ...Object.entries(measured).map(([name, [old, now]]) => [name, figure(old), figure(now), figure(now / old)]),
    ],
    targets: [
      atMost("import time, over the baseline's", ratio('import, s'), 1.1),
      atMost("size, over the baseline's", ratio('size, MB'), 1.15),
      atLeast("insertions a second, over the baseline's", ratio('insertions a second'), 0.8),
      atLeast("replacements a second, over the baseline's", ratio('replacements a second'), 0.8),
      atLeast("GraphQL pages a second, over the baseline's", ratio('GraphQL pages a second'), 0.9),
    ],
  };
}
