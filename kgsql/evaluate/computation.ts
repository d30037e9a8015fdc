import { newColumn } from '../../storage/allocate.js';
import { NOT_FOUND, RowTable } from '../../storage/row-table.js';
import type { Column } from '../../storage/term-id.js';
import type { Expression } from '../algebra/algebra.js';
import { type Batch, columnsOf, type Register } from './batch.js';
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

/** Turns the computation of one row's number into that of a batch's column. */
export function columnComputer(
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
