import type { Budget } from '../../../core/runtime/budget.js';
import { once } from '../../../core/runtime/collections.js';
import { newMintingNamespace } from '../../../core/terms/minted-id.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import { datatypeOf, iri, type Term } from '../../../core/terms/term.js';
import { isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import { ChangeRecorder, type ChangeSet } from '../../log/change-set.js';
import { type Commit, type CommitOptions, sizeOf } from '../../log/commit-log.js';
import { type LogEnd, nextCommit, numberAfter } from '../../log/next-commit.js';
import type { SettingsSection, Transaction } from '../../store.js';
import type { Runner } from '../connection/runner.js';
import { keyOf, keyOfId } from '../keys.js';
import { forgetStarts, overlaps, record, renumber } from '../log/record.js';
import { Neo4jSnapshot } from '../read/snapshot.js';
import type { Statistics } from '../read/statistics.js';
import { readSources, type StoreNode, settingsOf, updateStoreNode, writeSources } from '../store-node.js';
import { changeQueries } from './writes.js';

export class Neo4jTransaction extends Neo4jSnapshot implements Transaction {
  /** New for each transaction, so there is no counter to keep, and nobody can take an id before it is minted. */
  readonly #namespace = newMintingNamespace();
  #minted = 0;
  readonly #recorder: ChangeRecorder;
  readonly #removedIds = new Set<TermId>();
  /** Set once this section has changed. An import may set thousands of its keys, so it is written once, at the end. */
  #sources: Map<string, string> | undefined;

  constructor(
    runner: Runner,
    budget: Budget,
    statistics: Statistics,
    /** As read under the writers' lock, so only this transaction can change it. */
    private readonly storeNode: StoreNode,
    private readonly options: CommitOptions,
  ) {
    super(runner, budget, statistics);
    this.#recorder = new ChangeRecorder(budget);
  }

  intern(term: Term): TermId {
    return this.terms.idOf(term);
  }

  mint(): TermId {
    return this.terms.idOf(iri(this.#namespace + this.#minted++));
  }

  async apply(removed: StatementColumns, added: StatementColumns): Promise<void> {
    const commit = numberAfter(this.#logEnd, this.options);
    for (const query of changeQueries(this.terms, removed, added, commit)) await this.runner.all(query);
    this.#recorder.note(removed, added);
    for (const id of removed.id) this.#removedIds.add(id);
    await this.#recordDatatypes(added);
    this.statistics.noteChanges(removed.id.length + added.id.length);
  }

  override async settings(section: SettingsSection): Promise<ReadonlyMap<string, string>> {
    if (section === 'sources') return this.#sources ? new Map(this.#sources) : readSources(this.runner);
    return settingsOf(this.storeNode, section);
  }

  async set(section: SettingsSection, key: string, value: string | undefined): Promise<void> {
    const settings =
      section === 'sources' ? (this.#sources ?? (await readSources(this.runner))) : settingsOf(this.storeNode, section);
    if (value === undefined) settings.delete(key);
    else settings.set(key, value);
    if (section === 'sources') this.#sources = settings;
    else await this.#update({ [section]: JSON.stringify(Object.fromEntries(settings)) });
  }

  changes(): Promise<ChangeSet> {
    return this.#recorder.changes();
  }

  readonly record = once(async (): Promise<Commit | undefined> => {
    const { options, runner, terms } = this;
    if (this.#sources) await writeSources(runner, this.#sources);
    const changes = await this.changes();
    for (const { before } of changes) for (const id of before.id) this.#removedIds.delete(id);
    await forgetStarts(
      runner,
      Array.from(this.#removedIds, (id) => keyOfId(terms, id)),
    );
    if (changes.length === 0 && !options.restores) return undefined;
    const latest = this.#logEnd.latestCommit;
    const commit = await nextCommit(this.#logEnd, changes, options);
    if (commit.number !== numberAfter(this.#logEnd, options)) await renumber(runner, terms, changes, commit.number);
    const start = latest?.number === commit.number ? sizeOf(latest) : 0;
    await record(runner, terms, { commit, changes, start, isBase: options.restores?.isBase ?? false });
    return commit;
  });

  get #logEnd(): LogEnd {
    const { oldest = 0, latest = 0, latestCommit } = this.storeNode;
    return {
      oldest,
      latest,
      latestCommit: latestCommit ?? undefined,
      overlaps: (commit, changes) => overlaps(this.runner, this.terms, commit, changes),
    };
  }

  async #recordDatatypes({ subject, object }: StatementColumns): Promise<void> {
    const datatypes = new Set(this.storeNode.datatypes);
    const known = datatypes.size;
    for (const column of [subject, object]) {
      for (const id of column) if (isLiteralId(id)) datatypes.add(keyOf(datatypeOf(this.terms.termOf(id))));
    }
    if (datatypes.size > known) await this.#update({ datatypes: [...datatypes] });
  }

  #update(changes: Partial<StoreNode>): Promise<void> {
    Object.assign(this.storeNode, changes);
    return updateStoreNode(this.runner, changes);
  }
}
