import { NOT_FOUND, RowTable } from '../../core/columns/row-table.js';
import { inBatches, StatementBuilder } from '../../core/columns/statement-columns.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { StatementColumns } from '../../core/terms/statement.js';
import type { TermId } from '../../core/terms/term-id.js';
import { findStatements } from '../../storage/find-statements.js';
import { idsOf } from '../../storage/log/change-set.js';
import { addCounts, type Commit, type Counts, type Revision, sizeOf } from '../../storage/log/commit-log.js';
import { BATCH_SIZE } from '../../storage/source.js';
import { describeTerm } from '../plan/describe.js';
import type { Editor } from '../update/editor.js';
import { checkChangesKept } from './as-of.js';
import { History } from './history.js';

/** Undoes a commit, with the same statement ids. Later work is never lost: where that is in the way, it is `CONFLICT`. */
export async function revert(number: number, editor: Editor): Promise<Counts> {
  const { transaction, budget } = editor;
  const history = await History.open(transaction, budget);
  checkChangesKept(number, history.bounds);
  const [commit] = (await history.commits([number])) as [Commit];

  const [added, changedTo, changedFrom, deleted] = Array.from({ length: 4 }, () => new StatementBuilder(budget));
  const unlogged = await idsChangedSoFar(editor);
  for (let start = 0; start < sizeOf(commit); start += BATCH_SIZE) {
    if (budget.shouldPause()) await budget.pause();
    const entries = unlogged.size > 0 ? await transaction.log.entries(number, start, BATCH_SIZE) : [];
    const overwritten = entries.find(({ id }) => unlogged.findId(id) !== NOT_FOUND);
    if (overwritten) throw conflict(number, undefined, 'changed', overwritten.id, editor);
    const transitions = (await history.transitions(commit, start, start + BATCH_SIZE)).filter((found) => !!found);
    const ids = Float64Array.from(transitions, ({ id }) => id);
    const revisions = await transaction.log.revisionsOf(ids, number, Number.MAX_SAFE_INTEGER);
    for (const [row, { id, before, after }] of transitions.entries()) {
      const next = after ? after.until : (revisions[row].at(0)?.since ?? Infinity);
      if (next !== Infinity) throw conflict(number, next, 'changed', id, editor);
      if (after) push(before ? changedTo : added, after);
      if (before) push(after ? changedFrom : deleted, before);
    }
  }
  await checkNotAnnotated(added.columns(), number, unlogged, editor);
  unlogged.release();

  changedFrom.append(deleted.columns());
  const removal = await editor.remove(added.columns());
  return addCounts(removal, await editor.replace(changedTo.columns(), changedFrom.columns()));
}

/** What the earlier fields of a mutation with `@commit` have written, which the log does not have yet. */
async function idsChangedSoFar({ transaction, budget }: Editor): Promise<RowTable> {
  const ids = new RowTable(1, budget);
  for (const batch of await transaction.changes()) {
    const column = idsOf(batch);
    await budget.inChunks(column.length, (start, end) => void ids.addAll([column.subarray(start, end)], end - start));
  }
  return ids;
}

/** Throws if a later commit has said something about one of the statements, and that still stands. */
async function checkNotAnnotated(
  statements: StatementColumns,
  commit: number,
  unlogged: RowTable,
  editor: Editor,
): Promise<void> {
  const { transaction, budget } = editor;
  for await (const { id } of inBatches(statements, budget)) {
    for (const slot of ['subject', 'object'] as const) {
      for await (const { statements: about } of findStatements(transaction, { [slot]: id })) {
        const own = about.id.findIndex((annotation) => unlogged.findId(annotation) !== NOT_FOUND);
        if (own !== NOT_FOUND) throw conflict(commit, undefined, 'annotated', about[slot][own], editor);
        const unchanged = new Set(await transaction.log.unchangedSince(commit, about.id));
        const row = about.id.findIndex((_, index) => !unchanged.has(index));
        if (row === NOT_FOUND) continue;
        const [revisions] = await transaction.log.revisionsOf(
          about.id.slice(row, row + 1),
          commit,
          Number.MAX_SAFE_INTEGER,
        );
        throw conflict(commit, (revisions.at(-1) as Revision).since, 'annotated', about[slot][row], editor);
      }
    }
  }
}

function push(builder: StatementBuilder, { subject, predicate, object, graph, id }: Revision): void {
  builder.push(subject, predicate, object, graph, id);
}

/** Without `later`, the cause is this very transaction. */
function conflict(
  commit: number,
  later: number | undefined,
  deed: string,
  id: TermId,
  { transaction }: Editor,
): KgsqlError {
  const statement = transaction.terms.termOf(id);
  const cause = `${later === undefined ? 'this transaction' : `commit ${later}`} has since ${deed} its statement ${describeTerm(statement)}`;
  return new KgsqlError('CONFLICT', `Commit ${commit} cannot be reverted, as ${cause}.`, {
    ...(later && { commit: later }),
    statement,
  });
}
