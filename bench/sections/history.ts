import { cpSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratchFolder } from '../cache.js';
import { graphqlData, graphqlPost, send } from '../measure/http.js';
import { CLIENTS } from '../measure/throughput.js';
import { compareTimes, median, timed } from '../measure/timing.js';
import { socialWorkload } from '../queries/social.js';
import { smallCommit, writePost } from '../queries/write.js';
import { atMost, type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { clientOf, kgsql, serve } from '../systems/kgsql.js';
import { using } from '../systems/system.js';

const COMMITS = 10_000;
const EVENTS = 100;

/** Queries as of the import, after many small commits, beside the same queries on the present. */
export async function measureHistory(run: Run): Promise<Findings> {
  const folder = scratchFolder();
  cpSync(await run.database(kgsql, run.social), folder, { recursive: true });
  return using(serve(['--data', folder]), async ({ url, ask }) => {
    progress(`kgsql makes ${COMMITS} commits`);
    let serial = 0;
    const client = async (): Promise<void> => {
      while (serial < COMMITS) await send(smallCommit(url, serial++, run.social.people));
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    const { commit } = graphqlData<{ commit: { number: number } }>(
      await send(graphqlPost(url, '{ commit { number } }')),
    );
    const queries = run.chosen(socialWorkload(run.social).queries);
    const { rows, worst, faults } = await compareTimes(queries, [ask, clientOf(url, 1)], run.options.cap, false);
    const delays = await using(serve(['--data', folder]), (other) => eventDelays(url, other.url, run.social.people));
    return {
      title: `Queries on ${run.social.title} as of its import, ${figure(commit.number - 1)} commits later, median ms`,
      table: [['query', 'present', 'as of commit 1', 'ratio'], ...rows],
      targets: [
        ...(worst
          ? [atMost(`time as of the first commit, over the present's, at worst (${worst.name})`, worst.ratio, 3)]
          : []),
        atMost(`delay of an event from another process, at worst of ${EVENTS}`, Math.max(...delays), 250, ' ms'),
      ],
      notes: [`The median delay of an event is ${figure(median(delays))} ms, counted from the sending of its write.`],
      faults,
    };
  });
}

async function eventDelays(listener: string, writer: string, people: number): Promise<number[]> {
  const { url, type, body } = graphqlPost(listener, 'subscription { changes { kind } }');
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: { 'content-type': type, accept: 'text/event-stream' },
  });
  const chunks = (response.body as ReadableStream<Uint8Array>).getReader();
  const nextEvent = async (): Promise<void> => {
    for (;;) {
      const { value } = await chunks.read();
      if (!value) throw new Error('The subscription ended.');
      if (Buffer.from(value).includes('ADDED')) return;
    }
  };
  const delays: number[] = [];
  for (let event = 0; event <= EVENTS; event++) {
    // The writes must not keep step with the listener's polls.
    await sleep((event * 37) % 50);
    delays.push((await timed(() => Promise.all([send(writePost(writer, COMMITS + event, people)), nextEvent()])))[0]);
  }
  await chunks.cancel();
  // A process's first write sets its writer up.
  return delays.slice(1);
}
