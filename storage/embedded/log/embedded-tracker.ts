import type { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { CommitLog, Revision } from '../../log/commit-log.js';
import { changesInLog, positionAfter } from '../../log/positions.js';
import type { ChangeTracker, LogPosition } from '../../tracker.js';
import type { State } from '../read/version.js';

/** A snapshot never changes, so its position is simply the end of its log. */
export class EmbeddedTracker implements ChangeTracker {
  constructor(
    readonly caches: DictionaryCaches,
    private readonly state: State,
    private readonly log: CommitLog,
  ) {}

  async position(): Promise<LogPosition> {
    const { log, nextPage } = this.state;
    const [commit] = log.latest === 0 ? [] : await this.log.commits([log.latest]);
    // Format 1 is written without a log, but never without new pages.
    return commit ? positionAfter(commit) : { commit: log.latest, time: 0, size: nextPage };
  }

  changesBetween(from: LogPosition, to: LogPosition, limit: number): Promise<Revision[] | undefined> {
    return changesInLog(this.log, () => this.#entries(from, to), { from, to, limit });
  }

  async #entries(from: LogPosition, to: LogPosition): Promise<TermId[]> {
    const ids: TermId[] = [];
    for (let commit = from.commit; commit <= to.commit; commit++) {
      const start = commit === from.commit ? from.size : 0;
      for (const { id } of await this.log.entries(commit, start, Number.POSITIVE_INFINITY)) ids.push(id);
    }
    return ids;
  }
}
