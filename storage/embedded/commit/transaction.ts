import type { Budget } from '../../../core/runtime/budget.js';
import { once } from '../../../core/runtime/collections.js';
import { badInput } from '../../../core/runtime/errors.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { makeId, serialOf, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import { ChangeRecorder, type ChangeSet } from '../../log/change-set.js';
import type { Commit, CommitOptions } from '../../log/commit-log.js';
import { nextCommit } from '../../log/next-commit.js';
import type { SettingsSection, Transaction } from '../../store.js';
import { TreeWriter } from '../btree/tree-writer.js';
import type { Counters } from '../log/layout.js';
import { internText, LogWriter, logEndOf } from '../log/log-writer.js';
import { EmbeddedReader } from '../read/reader.js';
import type { PendingState } from './pending-state.js';

/** How far ahead of the store's counter an id may be, so that no write can use up the ids. */
const MAX_MINTED_AHEAD = 2 ** 32;

export class EmbeddedTransaction extends EmbeddedReader<PendingState> implements Transaction {
  readonly #recorder: ChangeRecorder;
  readonly #atStart: Counters;

  constructor(
    pending: PendingState,
    budget: Budget,
    private readonly options: CommitOptions,
  ) {
    // Adjacencies are kept by page number, and a rollback would give the numbers of new pages to others.
    const { present, former } = pending.base.database;
    super(pending, { present: { estimator: present.estimator }, former: { estimator: former.estimator } }, budget);
    this.#recorder = new ChangeRecorder(budget);
    this.#atStart = pending.state;
  }

  intern(term: Term): TermId {
    const id = this.terms.inlineIdOf(term) ?? this.version.intern(term);
    if (tagOf(id) === Tag.minted && serialOf(id) >= this.version.nextMinted) {
      // The id is ahead of the counter, as when a restored backup imports a later export. Never mint it again.
      if (serialOf(id) > this.version.nextMinted + MAX_MINTED_AHEAD)
        throw badInput(`This store never minted <${term}>.`);
      this.version.nextMinted = serialOf(id) + 1;
    }
    return id;
  }

  mint(): TermId {
    return makeId(this.version.nextMinted++, Tag.minted);
  }

  async apply(removed: StatementColumns, added: StatementColumns): Promise<void> {
    const pending = this.version;
    // The log needs these terms, and a large commit works out its dictionary's entries now.
    for (const text of [this.options.author, this.options.message]) internText(text, pending);
    pending.listener?.expectNoMoreTerms();
    pending.roots = await new TreeWriter(pending, this.budget).rewriteOrders(pending.roots, removed, added);
    this.#recorder.note(removed, added);
  }

  changes(): Promise<ChangeSet> {
    return this.#recorder.changes();
  }

  readonly record = once(async (): Promise<Commit | undefined> => {
    const { options, version: pending } = this;
    const changes = await this.changes();
    if (changes.length === 0 && !options.restores) return undefined;
    const commit = await nextCommit(logEndOf(pending, this.budget), changes, options);
    const writer = new LogWriter(pending, commit, this.budget);
    await (options.restores?.isBase ? writer.writeBase() : writer.write(changes, this.#atStart));
    return commit;
  });

  async set(section: SettingsSection, key: string, value: string | undefined): Promise<void> {
    this.version.set(section, key, value);
  }
}
