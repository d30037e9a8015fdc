import { checkedAgainstPeers, type Outcome } from '../measure/agreement.js';
import { type Client, cellOf, type Timing, timeSideBySide } from '../measure/timing.js';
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
  const rows = await timeSystems(systems, workload, run);
  const outcomes = queries.map((query, row) =>
    checkedAgainstPeers(graph, query, new Map(systems.map((system, column) => [system, rows[row][column]]))),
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

/** A row of timings for each query. A system that fails or runs over the cap may still be at work, so it is started anew. */
async function timeSystems(systems: readonly System[], { graph, queries }: Workload, run: Run): Promise<Timing[][]> {
  const rows: Timing[][] = [];
  const servers = new Map<System, Server>();
  const stop = async (system: System): Promise<void> => {
    await servers.get(system)?.stop();
    servers.delete(system);
  };
  for (const query of queries) {
    const clients: Client[] = [];
    for (const system of systems) {
      const server = servers.get(system) ?? (await run.start(system, graph));
      servers.set(system, server);
      const stopIfStuck = async (error: unknown): Promise<never> => {
        await stop(system);
        throw error;
      };
      clients.push((question, signal) => server.ask(question, signal).catch(stopIfStuck));
    }
    const timings = await timeSideBySide(query, clients, run.options.cap);
    progress(`${query.name}: ${systems.map(({ title }, index) => `${title} ${cellOf(timings[index])}`).join(', ')}`);
    rows.push(timings);
  }
  for (const system of systems) await stop(system);
  return rows;
}

function rowOf({ query, timings }: Outcome): string[] {
  const ours = timings.get(kgsql);
  return [query.name, ours?.kind === 'measured' ? figure(ours.rows) : '', ...[...timings.values()].map(cellOf)];
}
