import { badInput } from '../../../core/runtime/errors.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { makeId, serialOf, Tag, type TermId, tagOf } from '../../../core/terms/term-id.js';
import type { SettingsSection, Transaction } from '../../store.js';
import { ORDER_NAMES } from '../btree/orders.js';
import { sortInEveryOrder } from '../btree/sorted-rows.js';
import { TreeWriter } from '../btree/tree-writer.js';
import { EmbeddedReader } from '../read/reader.js';
import type { PendingState } from './pending-state.js';

/** How far ahead of the store's counter an id may be, so that no write can use up the ids. */
const MAX_MINTED_AHEAD = 2 ** 32;

export class EmbeddedTransaction extends EmbeddedReader<PendingState> implements Transaction {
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
    this.version.listener?.expectNoMoreTerms();
    const sortedRemoved = await sortInEveryOrder(removed, this.budget);
    const sortedAdded = await sortInEveryOrder(added, this.budget);
    const writer = new TreeWriter(this.version, this.budget);
    const roots = { ...this.version.roots };
    for (const order of ORDER_NAMES) {
      roots[order] = await writer.rewrite(roots[order], sortedRemoved[order], sortedAdded[order]);
    }
    this.version.roots = roots;
  }

  async set(section: SettingsSection, key: string, value: string | undefined): Promise<void> {
    this.version.set(section, key, value);
  }
}
