import { rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { SLOTS } from '../../../core/terms/statement.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { CommitLog, Revision } from '../../../storage/log/commit-log.js';
import { FilteredIndex } from '../indexes/filtered.js';
import type { StatementFilter } from '../indexes/statement-filter.js';

/** Given revisions that held at some commit up to `commit`, those to show. */
export type RevisionFilter = (revisions: readonly Revision[], commit: number) => Promise<ReadonlySet<Revision>>;

/**
 * A log without some revisions. A change is read from the revisions on either side of it, so it is hidden if both are,
 * and shows as an addition or a deletion if one is.
 */
export function readableLog(log: CommitLog, keep: RevisionFilter, budget: Budget): CommitLog {
  const revisionsOf = async (ids: Column, from: number, to: number): Promise<Revision[][]> => {
    const lists = await log.revisionsOf(ids, from, to);
    const shown = await keep(lists.flat(), to);
    return lists.map((revisions) => revisions.filter((revision) => shown.has(revision)));
  };
  const wasShown = (from: number, to: number): StatementFilter => ({
    slots: SLOTS,
    async keep(statements) {
      const lists = await revisionsOf(statements.id as Column, from, to);
      return rowsWhere(lists.length, (row) =>
        lists[row].some((revision) => SLOTS.every((slot) => revision[slot] === statements[slot]?.[row])),
      );
    },
  });
  return {
    whole: log,
    comparator: log.comparator,
    revisionsOf,
    former: (from, to) => new FilteredIndex(log.former(from, to), wasShown(from, to), budget),
    bounds: () => log.bounds(),
    commits: (numbers) => log.commits(numbers),
    entries: (commit, start, limit) => log.entries(commit, start, limit),
    unchangedSince: (commit, ids) => log.unchangedSince(commit, ids),
    heldAt: (commit, statements) => log.heldAt(commit, statements),
    awaitWriter: log.awaitWriter,
  };
}
