import { cpSync } from 'node:fs';
import { scratchFolder } from '../cache.js';
import { fileOf } from '../data/graph.js';
import { send } from '../measure/http.js';
import { CLIENTS, throughputOf } from '../measure/throughput.js';
import { COUNT_WRITTEN, writePost } from '../queries/write.js';
import { atLeast, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { fuseki } from '../systems/fuseki.js';
import { kgsql } from '../systems/kgsql.js';
import { type System, using } from '../systems/system.js';

export async function measureWrites(run: Run): Promise<Findings> {
  const systems = [kgsql, ...run.peers.filter((peer) => peer === fuseki)];
  const rates: number[] = [];
  for (const system of systems) rates.push(await writesPerSecond(system, run));
  return {
    title: `Durable writes of one statement, ${CLIENTS} clients`,
    table: [['system', 'writes a second'], ...systems.map(({ title }, index) => [title, figure(rates[index])])],
    targets: rates.length > 1 ? [atLeast("writes a second, over Fuseki's", rates[0] / rates[1], 1)] : [],
  };
}

/** Writes to a copy of the loaded database, kills the server, and counts what a new one finds. */
async function writesPerSecond(system: System, run: Run): Promise<number> {
  const file = await fileOf(run.social, system.reification);
  const folder = scratchFolder();
  cpSync(await run.database(system, run.social), folder, { recursive: true });

  const { perSecond, requests } = await using(system.start(file, folder), ({ url }) =>
    throughputOf((serial) => send(writePost(url, serial, run.social.people))),
  );
  const [[found]] = await using(system.start(file, folder), async ({ ask }) =>
    (await ask({ sparql: COUNT_WRITTEN }, AbortSignal.timeout(run.options.cap * 1000)))(),
  );
  if (Number(found) !== requests) throw new Error(`${system.title} acknowledged ${requests} writes and kept ${found}.`);
  return perSecond;
}
