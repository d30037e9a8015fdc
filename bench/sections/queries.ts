import { checkedAgainstPeers, type Outcome } from '../measure/agreement.js';
import { cellOf, type Timing, timeQuery } from '../measure/timing.js';
import type { Workload } from '../queries/query.js';
import { socialWorkload } from '../queries/social.js';
import { wordnetWorkload } from '../queries/wordnet.js';
import { type Findings, figure, progress } from '../report/findings.js';
import type { Run } from '../run.js';
import { kgsql } from '../systems/kgsql.js';
import type { Server, System } from '../systems/system.js';
import { queryTargets } from './query-targets.js';

export async function measureQueries(run: Run): Promise<Findings[]> {
  const findings: Findings[] = [];
  for (const name of run.options.graphs) {
    const { graph, queries } = name === 'social' ? socialWorkload(run.social) : wordnetWorkload();
    const chosen = run.chosen(queries);
    if (chosen.length > 0) findings.push(await compareSystems({ graph, queries: chosen }, name, run));
  }
  return findings;
}

async function compareSystems(workload: Workload, name: string, run: Run): Promise<Findings> {
  const { graph, queries } = workload;
  const systems = [kgsql, ...run.peers];
  const columns: Timing[][] = [];
  for (const system of systems) columns.push(await timeSystem(system, workload, run));
  const outcomes = queries.map((query, row) =>
    checkedAgainstPeers(graph, query, new Map(systems.map((system, column) => [system, columns[column][row]]))),
  );
  return {
    title: `Queries over HTTP on ${graph.title}, median ms`,
    table: [['query', 'rows', ...systems.map(({ title }) => title)], ...outcomes.map(rowOf)],
    targets: queryTargets(name, outcomes, run.peers),
    notes: outcomes.flatMap(({ notes }) => notes),
    faults: outcomes.flatMap(({ faults }) => faults),
    chart: outcomes.map(({ query, times }) => ({
      label: query.name,
      milliseconds: new Map([...times].map(([system, time]) => [system.title, time])),
    })),
  };
}

/** One system runs at a time. One that ran over the cap may still be at work, so it is started anew. */
async function timeSystem(system: System, { graph, queries }: Workload, run: Run): Promise<Timing[]> {
  const timings: Timing[] = [];
  let server: Server | undefined;
  for (const query of queries) {
    server ??= await run.start(system, graph);
    const timing = await timeQuery(query, server.ask, run.options.cap);
    progress(`${system.title}, ${query.name}: ${cellOf(timing)}`);
    timings.push(timing);
    if (timing.kind === 'measured') continue;
    await server.stop();
    server = undefined;
  }
  await server?.stop();
  return timings;
}

function rowOf({ query, timings }: Outcome): string[] {
  const ours = timings.get(kgsql);
  return [query.name, ours?.kind === 'measured' ? figure(ours.rows) : '', ...[...timings.values()].map(cellOf)];
}
