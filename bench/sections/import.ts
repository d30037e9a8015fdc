import { atMost, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';

export async function measureImport(run: Run): Promise<Findings> {
  const systems = [kgsql, ...run.peers];
  const times: number[] = [];
  for (const system of systems) times.push(await run.load(system, run.social));
  const [ours, ...theirs] = times;
  return {
    title: `Import of ${run.social.title}`,
    table: [['system', 'seconds'], ...systems.map(({ title }, index) => [title, figure(times[index] / 1000)])],
    targets: theirs.length > 0 ? [atMost("import time, over the fastest peer's", ours / Math.min(...theirs), 1)] : [],
  };
}
