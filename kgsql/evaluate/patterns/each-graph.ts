import { newColumn } from '../../../core/columns/allocate.js';
import { rowsWhere } from '../../../core/columns/columns.js';
import { type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import type { GraphOperator } from '../../plan/operators/operators.js';
import { columnOf, type Operator, only, restrict, retain } from '../batch.js';
import type { Environment } from '../environment.js';

/** Instantiates and runs the body in one named graph after another, and frees what it held in each. */
export function eachGraph(
  { register, passed, kept }: GraphOperator,
  environment: Environment,
  instantiateBody: (inGraph: Environment) => Operator,
): Operator {
  const { context, namedGraphs } = environment;
  const { source, budget } = context;
  let graphs: ReadonlySet<TermId> | undefined;
  return async function* (input) {
    for await (const batch of input) {
      graphs ??= new Set(namedGraphs.kind === 'listed' ? namedGraphs.graphs : await source.namedGraphs());
      const column = columnOf(batch, register);
      for (const graph of column.includes(UNBOUND) ? graphs : new Set(column)) {
        if (!graphs.has(graph)) continue;
        if (budget.shouldPause()) await budget.pause();
        const compatible = rowsWhere(batch.size, (row) => column[row] === graph || column[row] === UNBOUND);
        const rows = retain(batch, compatible, passed);
        rows.columns[register] = newColumn(rows.size).fill(graph);
        const inGraph = environment.inGraph(graph);
        try {
          for await (const result of instantiateBody(inGraph)(only(rows))) yield restrict(result, kept);
        } finally {
          inGraph.context.budget.releaseAll();
        }
      }
    }
  };
}
