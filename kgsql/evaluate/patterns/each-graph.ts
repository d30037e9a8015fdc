import { newColumn } from '../../../core/columns/allocate.js';
import { rowsWhere } from '../../../core/columns/columns.js';
import { type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { columnOf, type Operator, only, type Register, restrict, retain } from '../batch.js';
import type { Context } from '../context.js';

export interface EachGraph {
  /** Receives the graph's name. A row that binds it already visits that graph alone. */
  readonly name: Register;
  /** The dataset's named graphs, unless they are the source's. */
  readonly listed: readonly TermId[] | undefined;
  readonly planFor: (graph: TermId, context: Context) => Operator;
  readonly passed: readonly Register[];
  readonly kept: readonly Register[];
}

/** Runs a plan in one named graph after another, and frees what it held in each. */
export function eachGraph({ name, listed, planFor, passed, kept }: EachGraph, context: Context): Operator {
  const { source, budget } = context;
  let graphs: ReadonlySet<TermId> | undefined;
  return async function* (input) {
    for await (const batch of input) {
      graphs ??= new Set(listed ?? (await source.namedGraphs()));
      const column = columnOf(batch, name);
      for (const graph of column.includes(UNBOUND) ? graphs : new Set(column)) {
        if (!graphs.has(graph)) continue;
        if (budget.shouldPause()) await budget.pause();
        const visitors = rowsWhere(batch.size, (row) => column[row] === graph || column[row] === UNBOUND);
        const rows = retain(batch, visitors, passed);
        rows.columns[name] = newColumn(rows.size).fill(graph);
        const visit = context.share();
        try {
          for await (const result of planFor(graph, visit)(only(rows))) yield restrict(result, kept);
        } finally {
          visit.budget.releaseAll();
        }
      }
    }
  };
}
