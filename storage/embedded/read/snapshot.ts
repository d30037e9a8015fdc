import type { TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../source.js';
import type { Snapshot } from '../../store.js';
import { endToProbe } from './adjacency-cache.js';
import { EmbeddedReader } from './reader.js';
import type { StoredView } from './stored-view.js';
import { treeOf } from './view.js';

export class EmbeddedSnapshot extends EmbeddedReader<StoredView> implements Snapshot {
  /** Thanks to adjacencies, many probes cost little more than the look-ups in a hash table would. */
  readonly probeCost = 2;

  override match(probe: Probe): AsyncIterable<Matches> {
    return endToProbe(probe) ? this.#matchAdjacent(probe) : super.match(probe);
  }

  versionOf(predicate: TermId): string {
    return treeOf(this.view, 'pso').versionOf([predicate]);
  }

  async close(): Promise<void> {
    this.view.close();
  }

  async *#matchAdjacent(probe: Probe): AsyncIterable<Matches> {
    const adjacency = await this.view.database.adjacencies.find(this.view, probe, this.budget);
    if (!adjacency) return yield* super.match(probe);
    for (const matches of adjacency.match(probe)) {
      if (this.budget.shouldPause()) await this.budget.pause();
      if (matches.size > 0) yield matches;
    }
  }
}
