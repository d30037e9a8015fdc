import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { NO_STATEMENTS, StatementBuilder } from '../../../core/columns/statement-columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { ORDER_NAMES } from '../btree/orders.js';
import { compareRow, KEY_WIDTH, NO_PAGE } from '../btree/page.js';
import { SortedRows } from '../btree/sorted-rows.js';
import { emptyRoots, keyOf } from '../btree/tree.js';
import { TreeWriter } from '../btree/tree-writer.js';
import type { PendingState } from '../commit/pending-state.js';
import { FIRST_ENTRY, HEADER, type LogState, type LogTreeName, MAX_ROWS_AT_ONCE } from './layout.js';
import { LogTrees } from './log-trees.js';

/** Builds the log anew, with only what the commits from `oldest` on need. */
export async function logSince(oldest: number, pending: PendingState, budget: Budget): Promise<LogState> {
  const trees = new LogTrees(pending);
  const writer = new TreeWriter(pending, budget);
  const copy = async (
    name: LogTreeName,
    keep: (row: Float64Array) => ArrayLike<number> | undefined,
  ): Promise<number> => {
    let root = NO_PAGE;
    let kept = new ColumnBuilder();
    const flush = async (): Promise<void> => {
      root = await writer.rewrite(root, SortedRows.NONE, SortedRows.presorted(kept.column()));
      kept = new ColumnBuilder();
    };
    for await (const rows of trees.tree(name).inBatches(budget)) {
      for (const row of rows) kept.append(keep(row) ?? []);
      if (kept.size >= MAX_ROWS_AT_ONCE * KEY_WIDTH) await flush();
    }
    await flush();
    return root;
  };
  // In the other trees, a row's second number is the commit that began or ended its revision.
  const ifLater = (row: Float64Array): Float64Array | undefined => (row[1] > oldest ? row : undefined);
  const roots = {
    commits: await copy('commits', (row) => {
      const [commit, field, time] = row;
      if (commit !== oldest) return commit > oldest ? row : undefined;
      return field === HEADER ? [commit, field, time, 0, 0] : field < FIRST_ENTRY ? row : undefined;
    }),
    starts: await copy('starts', ifLater),
    lifetimes: await copy('lifetimes', ifLater),
    triples: await copy('triples', ifLater),
  };
  return { oldest, latest: trees.state.latest, roots, former: await formerSince(oldest, trees, writer, budget) };
}

async function formerSince(
  oldest: number,
  trees: LogTrees,
  writer: TreeWriter,
  budget: Budget,
): Promise<LogState['former']> {
  let roots = emptyRoots(ORDER_NAMES);
  let statements = new StatementBuilder();
  let lastId: number | undefined;
  for await (const rows of trees.tree('lifetimes').inBatches(budget)) {
    for (const [id] of rows) {
      if (id === lastId) continue;
      lastId = id;
      // One id's rows must arrive in order, as the `id` order is sorted by the id alone.
      const contents = Array.from(trees.endedRevisions(id, oldest), ({ subject, predicate, object, graph }) =>
        keyOf([subject, predicate, object, graph]),
      ).sort(compare);
      for (const [index, content] of contents.entries()) {
        if (index === 0 || compare(contents[index - 1], content) < 0)
          statements.push(content[0], content[1], content[2], content[3], id);
      }
    }
    if (statements.size < MAX_ROWS_AT_ONCE) continue;
    roots = await writer.rewriteOrders(roots, NO_STATEMENTS, statements.columns());
    statements = new StatementBuilder();
  }
  return writer.rewriteOrders(roots, NO_STATEMENTS, statements.columns());
}

function compare(a: Float64Array, b: Float64Array): number {
  return compareRow(a, 0, b, b.length);
}
