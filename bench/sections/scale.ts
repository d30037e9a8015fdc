import { rmSync } from 'node:fs';
import { scratchFolder } from '../cache.js';
import { fileOf } from '../data/graph.js';
import { type SocialGraph, socialGraph } from '../data/social.js';
import { graphqlData, send } from '../measure/http.js';
import { medianTime, timed } from '../measure/timing.js';
import { pagePost } from '../queries/page.js';
import { questionsOf } from '../queries/query.js';
import { socialWorkload } from '../queries/social.js';
import { writePost } from '../queries/write.js';
import { atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql, startImport } from '../systems/kgsql.js';
import { using } from '../systems/system.js';

const CALLS = 500;
const HEADINGS = {
  importing: 'import, s',
  memory: 'peak heap and buffers of the import, GB',
  opening: 'from launch to the first answer, s',
  lookUp: 'look-up, ms',
  firstPage: 'first page, ms',
  write: 'single write, ms',
};

type Figures = Record<keyof typeof HEADINGS, number>;

export async function measureScale(run: Run): Promise<Findings> {
  const { size, cap } = run.options;
  const small = await measureAt(run.social, cap);
  const large = await measureAt(socialGraph(10 * size), cap);
  const ratio = (name: keyof Figures): number => large[name] / small[name];
  const names = Object.keys(HEADINGS) as (keyof Figures)[];
  return {
    title: 'Ten times the statements',
    table: [
      ['what', figure(size), figure(10 * size), 'ratio'],
      ...names.map((name) => [HEADINGS[name], figure(small[name]), figure(large[name]), figure(ratio(name))]),
    ],
    targets: [
      atMost('at ten times the size: import time', ratio('importing'), 13),
      ...(Number.isNaN(large.memory)
        ? []
        : [atMost('at ten times the size: heap and buffers', large.memory, 2, ' GB')]),
      atMost('at ten times the size: look-up time', ratio('lookUp'), 2),
      atMost('at ten times the size: first page time', ratio('firstPage'), 2),
      atMost('at ten times the size: single write time', ratio('write'), 2),
      atMost('at ten times the size: opening', large.opening, 2, ' s'),
    ],
  };
}

async function measureAt(graph: SocialGraph, capSeconds: number): Promise<Figures> {
  progress(`kgsql loads and serves ${graph.title}`);
  const file = await fileOf(graph, kgsql.reification);
  const folder = scratchFolder();
  const importer = startImport(file, ['--data', folder]);
  const [[importMs], peakBytes = Number.NaN] = await Promise.all([
    timed(() => importer.finished()),
    importer.peakMemory(),
  ]);

  const lookUps = questionsOf(socialWorkload(graph).queries[0], 1, 2 * CALLS);
  const signal = (): AbortSignal => AbortSignal.timeout(capSeconds * 1000);
  const launch = performance.now();
  const served = await using(kgsql.start(file, folder), async ({ url, ask }) => {
    await ask(lookUps[0], signal());
    return {
      opening: (performance.now() - launch) / 1000,
      lookUp: await medianTime(CALLS, (serial) => ask(lookUps[serial], signal())),
      firstPage: await medianTime(CALLS, async (serial) => graphqlData(await send(pagePost(url, serial), signal()))),
      write: await medianTime(CALLS, (serial) => send(writePost(url, serial, graph.people), signal())),
    };
  });
  rmSync(folder, { recursive: true });
  return { importing: importMs / 1000, memory: peakBytes / 1e9, ...served };
}
