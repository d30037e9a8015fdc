import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cachePath, fingerprint } from '../cache.js';
import type { Graph } from '../data/graph.js';
import type { Query } from '../queries/query.js';
import { kgsql } from '../systems/kgsql.js';
import type { System } from '../systems/system.js';
import { cellOf, haveSameAnswers, measuredQuestions, type Timing } from './timing.js';

export interface Outcome {
  readonly query: Query;
  readonly timings: ReadonlyMap<System, Timing>;
  /** The times that count: none for a failure, and the cap for a system that ran over it. */
  readonly times: ReadonlyMap<System, number>;
  readonly notes: readonly string[];
  readonly faults: readonly string[];
}

/** Our answers stand if a peer gives them too, in this run or an earlier one. A peer that then differs has failed. */
export function checkedAgainstPeers(graph: Graph, query: Query, measured: ReadonlyMap<System, Timing>): Outcome {
  const timings = new Map(measured);
  const notes: string[] = [];
  const faults: string[] = [];
  const witnesses = peersAnswers(graph, query, measured);
  const ours = measured.get(kgsql);

  if (ours?.kind === 'over') faults.push(`kgsql, ${query.name}: ${cellOf(ours)}.`);
  if (ours?.kind === 'measured') {
    if (witnesses.length === 0) notes.push(`${query.name}: no peer has checked the answers.`);
    else if (!witnesses.some((answers) => haveSameAnswers(ours.answers, answers))) {
      faults.push(`${query.name}: no peer gives the answers that kgsql does.`);
    } else {
      for (const [system, timing] of measured) {
        if (timing.kind !== 'measured' || haveSameAnswers(ours.answers, timing.answers)) continue;
        timings.set(system, {
          kind: 'failed',
          reason: `its answers, in ${cellOf(timing)} ms, differ from the others'`,
        });
      }
    }
  }

  const times = new Map<System, number>();
  for (const [system, timing] of timings) {
    if (timing.kind !== 'failed') times.set(system, timing.milliseconds);
    else (system === kgsql ? faults : notes).push(`${system.title}, ${query.name}: ${timing.reason.split('\n')[0]}`);
  }
  return { query, timings, times, notes, faults };
}

/** Keeps the fingerprints of the peers' answers, so that a run of kgsql alone is checked too. */
function peersAnswers(graph: Graph, query: Query, timings: ReadonlyMap<System, Timing>): (readonly string[])[] {
  const file = cachePath('answers', `${fingerprint(JSON.stringify([graph.key, measuredQuestions(query)]))}.json`);
  const byPeer: Record<string, readonly string[]> = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  for (const [system, timing] of timings) {
    if (system !== kgsql && timing.kind === 'measured') byPeer[system.name] = timing.answers;
  }
  mkdirSync(cachePath('answers'), { recursive: true });
  writeFileSync(file, JSON.stringify(byPeer));
  return Object.values(byPeer);
}
