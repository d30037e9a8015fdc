import type { Load } from '../../public/stores.js';
import { atMost, type Findings, figure } from '../../report/findings.js';
import type { Run } from '../../run.js';
import { kgsql } from '../../systems/kgsql.js';
import type { System } from '../../systems/system.js';
import { virtuoso } from '../../systems/virtuoso.js';

/** The stores that this loads serve the later sections too. */
export async function measureBsbmImport(run: Run): Promise<Findings> {
  const ours = await run.bsbm.load(kgsql);
  const theirs = new Map<System, Load>();
  for (const peer of run.publicPeers) theirs.set(peer, await run.bsbm.load(peer));
  const fastest = Math.min(...[...theirs.values()].map(({ milliseconds }) => milliseconds));
  const virtuosoBytes = theirs.get(virtuoso)?.diskBytes;
  return {
    title: `Import of ${await run.bsbm.title()}`,
    table: [
      ['system', 'seconds', 'peak heap and buffers, MB', 'on disk, MB'],
      rowOf([kgsql, ours]),
      ...[...theirs].map(rowOf),
    ],
    targets: [
      ...(theirs.size > 0
        ? [atMost("BSBM: import time, over the fastest peer's", ours.milliseconds / fastest, 1)]
        : []),
      ...(ours.peakBytes ? [atMost('BSBM: heap and buffers of the import', ours.peakBytes / 1e9, 2, ' GB')] : []),
      ...(virtuosoBytes ? [atMost("BSBM: size on disk, over Virtuoso's", ours.diskBytes / virtuosoBytes, 1)] : []),
    ],
  };
}

function rowOf([{ title }, { milliseconds, peakBytes, diskBytes }]: [System, Load]): string[] {
  return [title, figure(milliseconds / 1000), peakBytes ? figure(peakBytes / 1e6) : '', figure(diskBytes / 1e6)];
}
