import type { Budget } from '../../../core/runtime/budget.js';
import { newMintingNamespace } from '../../../core/terms/minted-id.js';
import { SLOTS, type StatementColumns } from '../../../core/terms/statement.js';
import { datatypeOf, iri, type Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, isLiteralId, type TermId } from '../../../core/terms/term-id.js';
import type { SettingsSection, Transaction } from '../../store.js';
import type { Runner } from '../connection/runner.js';
import { keyOf, keyOfId } from '../keys.js';
import { Neo4jSnapshot } from '../read/snapshot.js';
import type { Statistics } from '../read/statistics.js';
import { readSources, type StoreNode, settingsOf, updateStoreNode, writeSources } from '../store-node.js';
import { deleteUnusedTerms } from './unused-terms.js';
import { changeQueries } from './writes.js';

export class Neo4jTransaction extends Neo4jSnapshot implements Transaction {
  /** New for each transaction, so there is no counter to keep, and nobody can take an id before it is minted. */
  readonly #namespace = newMintingNamespace();
  #minted = 0;
  /** The terms of removed statements, whose nodes go if no other statement uses them. */
  readonly #maybeUnused = new Set<TermId>();
  /** Set once this section has changed. An import may set thousands of its keys, so it is written once, at the end. */
  #sources: Map<string, string> | undefined;

  constructor(
    runner: Runner,
    budget: Budget,
    statistics: Statistics,
    /** As read under the writers' lock, so only this transaction can change it. */
    private readonly storeNode: StoreNode,
  ) {
    super(runner, budget, statistics);
  }

  intern(term: Term): TermId {
    return this.terms.idOf(term);
  }

  mint(): TermId {
    return this.terms.idOf(iri(this.#namespace + this.#minted++));
  }

  async apply(removed: StatementColumns, added: StatementColumns): Promise<void> {
    for (const query of changeQueries(this.terms, removed, added)) await this.runner.all(query);
    for (const slot of SLOTS) for (const id of removed[slot]) this.#maybeUnused.add(id);
    for (const slot of SLOTS) for (const id of added[slot]) this.#maybeUnused.delete(id);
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

  /** Call it once, between the last change and the commit. */
  async finish(): Promise<void> {
    if (this.#sources) await writeSources(this.runner, this.#sources);
    this.#maybeUnused.delete(DEFAULT_GRAPH);
    return deleteUnusedTerms(
      this.runner,
      Array.from(this.#maybeUnused, (id) => keyOfId(this.terms, id)),
    );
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
