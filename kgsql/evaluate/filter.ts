import { newColumn, newRowNumbers } from '../../storage/allocate.js';
import { rowRange } from '../../storage/columns.js';
import { NOT_FOUND, RowTable } from '../../storage/row-table.js';
import type { Column } from '../../storage/term-id.js';
import type { Expression } from '../algebra/algebra.js';
import { compileCondition, compileExpression } from '../functions/compile.js';
import { type Batch, batchOf, columnsOf, type Operator, type Register, restrict, retain } from './batch.js';
import type { Context } from './context.js';
import { mergeRows } from './merge.js';
import type { RowScope } from './row-scope.js';

const MOST_REMEMBERED = 2 ** 15;
const FEWEST_TO_REMEMBER = 64;

export interface Computation {
  readonly expression: Expression;
  readonly scope: RowScope;
  /** Given where the value depends on these registers alone, and is worth remembering for each of their values. */
  readonly dependsOn: readonly Register[] | undefined;
  readonly kept: readonly Register[];
}

/** Keeps the rows for which the condition is true. Where it is undefined, `fail` may throw. */
export function filter(spec: Computation, fail?: (batch: Batch, row: number) => void): Operator {
  const condition = compileCondition(spec.expression, spec.scope);
  const verdicts = columnComputer(spec, (row) => {
    const verdict = condition(row);
    return verdict === undefined ? -1 : verdict ? 1 : 0;
  });
  return async function* (input) {
    for await (const batch of input) {
      const column = await verdicts(batch);
      if (fail && column.includes(-1)) fail(batch, column.indexOf(-1));
      const rows = rowsWithOne(column);
      if (rows.length > 0) yield retain(batch, rows, spec.kept);
    }
  };
}

/** Binds a register to a value. If the row may bind it already, the two must agree. */
export function extend(spec: Computation, target: Register, mayBeBound: boolean, context: Context): Operator {
  const evaluate = compileExpression(spec.expression, spec.scope);
  const values = columnComputer(spec, (row) => context.idOfValue(evaluate(row)));
  const merge = { fromLeft: spec.kept.filter((register) => register !== target), fromRight: [], unified: [target] };
  return async function* (input) {
    for await (const batch of input) {
      const column = await values(batch);
      if (mayBeBound) {
        const rows = rowRange(0, batch.size);
        const merged = mergeRows(batch, rows, batchOf(batch.size, [target], [column]), rows, merge);
        if (merged.size > 0) yield merged;
        continue;
      }
      const result = restrict(batch, spec.kept);
      result.columns[target] = column;
      result.blankNodeScope = batch.blankNodeScope;
      yield result;
    }
  };
}

function columnComputer(
  { scope, dependsOn }: Computation,
  compute: (row: number) => number,
): (batch: Batch) => Promise<Column> {
  let seen: RowTable | undefined;
  const remembered: number[] = [];
  return async (batch) => {
    const results = newColumn(batch.size);
    if (!dependsOn || batch.size < FEWEST_TO_REMEMBER) {
      await scope.visit(batch, (start, end) => {
        for (let row = start; row < end; row++) results[row] = compute(row);
      });
      return results;
    }
    seen ??= new RowTable(dependsOn.length);
    const table = seen;
    const keys = columnsOf(batch, dependsOn);
    await scope.visit(batch, (start, end) => {
      for (let row = start; row < end; row++) {
        const known = table.find(keys, row);
        results[row] = known === NOT_FOUND ? compute(row) : remembered[known];
        if (known === NOT_FOUND && table.size < MOST_REMEMBERED) remembered[table.add(keys, row)] = results[row];
      }
    });
    return results;
  };
}

function rowsWithOne(column: Column): Uint32Array {
  const rows = newRowNumbers(column.length);
  let count = 0;
  for (let row = 0; row < column.length; row++) if (column[row] === 1) rows[count++] = row;
  return rows.subarray(0, count);
}
