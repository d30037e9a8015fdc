import type { Budget } from '../../../core/runtime/budget.js';
import type { Matches, Probe, Source } from '../../../storage/source.js';
import type { GraphReader, Snapshot, Store } from '../../../storage/store.js';
import type { Remote } from '../../remote.js';
import { sumEstimates } from '../probes/estimates.js';
import { matchDistinct } from '../probes/matchers.js';
import { withWanted } from '../probes/probe.js';
import { withReifiers } from '../reifiers/for-query.js';
import { ReifierView } from '../reifiers/reifier-view.js';
import { EndpointSource } from './endpoint-source.js';
import { translated } from './translated-source.js';

/** A read-only source that queries see as one graph with the local one. */
export type Member = { readonly store: Store } | { readonly endpoint: string; readonly remote: Remote };

/** The union of the local source and the members, in the local source's ids, for one request. */
export async function federate(
  local: GraphReader,
  members: readonly Member[],
  budget: Budget,
): Promise<Source & { close(): Promise<void> }> {
  const sources: Source[] = [withReifiers(local, budget)];
  const snapshots: Snapshot[] = [];
  const close = async (): Promise<void> => {
    await Promise.all(snapshots.map((snapshot) => snapshot.close()));
  };
  try {
    for (const member of members) {
      if ('store' in member) {
        const snapshot = await member.store.read(budget);
        snapshots.push(snapshot);
        sources.push(translated(withReifiers(snapshot, budget), local.terms));
      } else {
        const endpoint = new EndpointSource(
          (query) => member.remote.select(member.endpoint, query, budget),
          local.terms,
          budget,
        );
        // An endpoint has no ids, and gives its `rdf:reifies` as any other triple.
        sources.push(new ReifierView(endpoint, budget, async () => true));
      }
    }
  } catch (error) {
    await close();
    throw error;
  }
  return { ...unionOf(sources, budget), close };
}

function unionOf(sources: readonly Source[], budget: Budget): Source {
  async function* matchEach(probe: Probe): AsyncIterable<Matches> {
    for (const source of sources) yield* source.match(probe);
  }
  return {
    terms: sources[0].terms,
    match(probe) {
      if (probe.reading === 'reifiers') return matchDistinct(withWanted(probe, 'id'), budget, matchEach);
      return probe.distinct ? matchDistinct(probe, budget, matchEach) : matchEach(probe);
    },
    async estimate(patterns) {
      const answers = await Promise.all(sources.map((source) => source.estimate(patterns)));
      return patterns.map((_, index) => sumEstimates(answers.map((estimates) => estimates[index])));
    },
    async rolesOf(ids) {
      const answers = await Promise.all(sources.map((source) => source.rolesOf(ids)));
      return ids.map((_, index) => ({
        predicate: answers.some((roles) => roles[index].predicate),
        datatype: answers.some((roles) => roles[index].datatype),
      }));
    },
    async namedGraphs() {
      const answers = await Promise.all(sources.map((source) => source.namedGraphs()));
      return [...new Set(answers.flat())];
    },
  };
}
