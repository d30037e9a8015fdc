import type { TermId } from '../../../core/terms/term-id.js';
import type { Snapshot } from '../../store.js';
import type { ChangeTracker } from '../../tracker.js';
import type { TextMatches } from '../../words.js';
import { newTextSearch } from '../dictionary/text-search.js';
import { EmbeddedTracker } from '../log/embedded-tracker.js';
import type { CommittedVersion } from './committed-version.js';
import { EmbeddedReader } from './reader.js';
import { treeOf } from './version.js';

export class EmbeddedSnapshot extends EmbeddedReader<CommittedVersion> implements Snapshot {
  /** Thanks to adjacencies, many probes cost little more than the look-ups in a hash table would. */
  readonly probeCost = 2;

  get tracker(): ChangeTracker {
    return new EmbeddedTracker(this.version.dictionaryCaches, this.version.state, this.log);
  }

  findTexts(prefix: string): Promise<TextMatches> {
    return this.version.dictionaryCaches.get(newTextSearch).find(prefix, this.version, this.budget);
  }

  versionOf(predicate: TermId): string {
    return treeOf(this.version, 'pso').versionOf([predicate]);
  }

  async close(): Promise<void> {
    this.version.close();
  }
}
