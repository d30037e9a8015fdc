import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../cache.js';
import { graphqlData, send } from '../measure/http.js';
import { CLIENTS, throughputOf } from '../measure/throughput.js';
import { pagePost } from '../queries/page.js';
import { atLeast, type Findings, figure } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';
import { listen, startScript } from '../systems/program.js';
import { using } from '../systems/system.js';

export async function measureGraphql(run: Run): Promise<Findings> {
  const ours = await using(run.start(kgsql, run.social), measurePages);

  const file = join(scratchFolder(), 'page.json');
  writeFileSync(file, ours.firstPage);
  const script = new URL('../systems/constant-server.ts', import.meta.url);
  const constant = await using(
    listen((port) => startScript(script, [file, String(port)])),
    measurePages,
  );

  return {
    title: `A GraphQL page of ${figure(ours.firstPage.length / 1000)} kB, ${CLIENTS} clients`,
    table: [
      ['answered from', 'requests a second'],
      ['the embedded store', figure(ours.perSecond)],
      ['constant objects', figure(constant.perSecond)],
    ],
    targets: [
      atLeast('GraphQL pages a second, over those from constant objects', ours.perSecond / constant.perSecond, 0.5),
    ],
    faults: ours.firstPage === constant.firstPage ? [] : ['The two servers gave different pages.'],
  };
}

async function measurePages({ url }: { readonly url: string }): Promise<{ firstPage: string; perSecond: number }> {
  const firstPage = JSON.stringify(graphqlData(await send(pagePost(url, 0))));
  const { perSecond } = await throughputOf(async (serial) => {
    const chunks = await send(pagePost(url, serial));
    // Parsing every page would take a core from the server.
    if (chunks.some((chunk) => chunk.includes('"errors":'))) graphqlData(chunks);
  });
  return { firstPage, perSecond };
}
