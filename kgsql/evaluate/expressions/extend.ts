import { newColumn } from '../../../core/columns/allocate.js';
import { rowRange } from '../../../core/columns/columns.js';
import type { Column } from '../../../core/terms/term-id.js';
import { compileExpression } from '../../functions/compile.js';
import type { ExtendOperator } from '../../plan/operators/operators.js';
import { type Batch, batchOf, columnOf, type Operator, restrict } from '../batch.js';
import type { Context } from '../context.js';
import { mergeRows } from '../joins/merge.js';
import { mapping } from '../streams.js';
import { type BoundComputation, columnComputer } from './computation.js';

/** Binds a register to a value. If the row may bind it already, the two must agree. */
export function extend(
  { target, mayBeBound, kept }: ExtendOperator,
  spec: BoundComputation,
  context: Context,
): Operator {
  const values = valuesOf(spec, context);
  const merge = { fromLeft: kept.filter((register) => register !== target), fromRight: [], unified: [target] };
  return mapping(async (batch) => {
    const column = await values(batch);
    if (mayBeBound) {
      const rows = rowRange(0, batch.size);
      return mergeRows(batch, rows, batchOf(batch.size, [target], [column]), rows, merge);
    }
    const result = restrict(batch, kept);
    result.columns[target] = column;
    result.blankNodeScope = batch.blankNodeScope;
    return result;
  });
}

function valuesOf(spec: BoundComputation, context: Context): (batch: Batch) => Column | Promise<Column> {
  const { expression, scope } = spec;
  if (expression.kind === 'variable') {
    const register = scope.registerOf(expression.name);
    return (batch) => columnOf(batch, register);
  }
  if (expression.kind === 'constant') {
    const id = context.source.terms.idOf(expression.term);
    return (batch) => newColumn(batch.size).fill(id);
  }
  const evaluate = compileExpression(expression, scope);
  return columnComputer(spec, {
    ofRow: (row) => context.idOfValue(evaluate(row)),
    ofValue: (value) => context.idOfValue(value),
  });
}
