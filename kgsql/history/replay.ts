import { RowTable } from '../../core/columns/row-table.js';
import { StatementBuilder } from '../../core/columns/statement-columns.js';
import { badInput } from '../../core/runtime/errors.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { findStatements } from '../../storage/find-statements.js';
import { addCounts, type Counts, NO_COUNTS } from '../../storage/log/commit-log.js';
import type { RestoredChanges } from '../api.js';
import type { Editor } from '../update/editor.js';
import { planInsertion } from '../update/insertion.js';

/** Applies a backup's changes in their order. A long run of one kind is applied in one go, as that costs far less. */
export async function replay(changes: Iterable<RestoredChanges>, editor: Editor): Promise<Counts> {
  const { transaction, budget } = editor;
  let counts = NO_COUNTS;
  let pending = new StatementBuilder(budget);
  let isRemoving = false;
  const removed = new RowTable(1, budget);
  const flush = async (): Promise<void> => {
    if (pending.size === 0) return;
    const statements = pending.columns();
    const insertion = isRemoving ? undefined : await planInsertion(statements, transaction, budget);
    const done = await (insertion ? editor.replace(insertion.replaced, insertion.written) : editor.remove(statements));
    counts = addCounts(counts, done);
    pending.release();
    pending = new StatementBuilder(budget);
  };
  const turnTo = async (toRemoving: boolean): Promise<void> => {
    if (toRemoving !== isRemoving) await flush();
    isRemoving = toRemoving;
  };

  for (const { deleted, written } of changes) {
    if (budget.shouldPause()) await budget.pause();
    if (deleted.length > 0) {
      await turnTo(true);
      const id = Float64Array.from(deleted, (term) => transaction.terms.idOf(term));
      const expected = pending.size + id.length;
      for await (const { statements } of findStatements(transaction, { id })) pending.append(statements);
      if (pending.size < expected) throw badInput('The backup deletes a statement that it never wrote.');
      if (removed.addNew([id], id.length).length < id.length)
        throw badInput('The backup deletes a statement twice in one commit.');
    }
    if (written.length > 0) await turnTo(false);
    for (const { subject, predicate, object, graph, id } of written) {
      const [s, p, o, i] = [subject, predicate, object, id].map((term) => transaction.intern(term));
      pending.push(s, p, o, graph === null ? DEFAULT_GRAPH : transaction.intern(graph), i);
    }
  }
  await flush();
  removed.release();
  return counts;
}
