import type { TermId } from '../../../core/terms/term-id.js';
import type { Matches, Probe } from '../../source.js';
import type { Snapshot } from '../../store.js';
import { endToProbe } from './adjacency-cache.js';
import type { CommittedVersion } from './committed-version.js';
import { EmbeddedReader } from './reader.js';
import { treeOf } from './version.js';

export class EmbeddedSnapshot extends EmbeddedReader<CommittedVersion> implements Snapshot {
  /** Thanks to adjacencies, many probes cost little more than the look-ups in a hash table would. */
  readonly probeCost = 2;

  override match(probe: Probe): AsyncIterable<Matches> {
    return endToProbe(probe) ? this.#matchAdjacent(probe) : super.match(probe);
  }

  versionOf(predicate: TermId): string {
    return treeOf(this.version, 'pso').versionOf([predicate]);
  }

  async close(): Promise<void> {
    this.version.close();
  }

  async *#matchAdjacent(probe: Probe): AsyncIterable<Matches> {
    const adjacency = await this.version.database.adjacencies.find(this.version, probe, this.budget);
    if (!adjacency) return yield* super.match(probe);
    for (const matches of adjacency.match(probe)) {
      if (this.budget.shouldPause()) await this.budget.pause();
      if (matches.size > 0) yield matches;
    }
  }
}
