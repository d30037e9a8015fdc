import { newColumn } from '../../../core/columns/allocate.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { Expression } from '../../algebra/algebra.js';
import { inBackground } from '../../background/thread.js';
import { compileExpression } from '../../functions/compile.js';
import { detach } from '../../functions/detached.js';
import { TooSlow } from '../../functions/guards.js';
import { type Value, valueOfTerm } from '../../functions/value.js';
import { type Batch, columnsOf, type Register } from '../batch.js';
import type { RowScope } from './row-scope.js';

const MAX_REMEMBERED = 2 ** 15;
const MIN_TO_REMEMBER = 64;
/** Remembering stops once this many values have come, if they were mostly new. */
const TRIAL = 4096;

export interface Computation {
  readonly expression: Expression;
  readonly scope: RowScope;
  /** Given where the value depends on these registers alone, and is worth remembering for each of their values. */
  readonly dependsOn: readonly Register[] | undefined;
  readonly kept: readonly Register[];
}

/** How the expression's value in a row becomes the number that a column holds. */
interface Numbering {
  ofRow(row: number): number;
  /** The same number, from a value that another thread has worked out. */
  ofValue(value: Value | undefined): number;
}

/** Turns the computation of one row's number into that of a batch's column. */
export function columnComputer(spec: Computation, numbering: Numbering): (batch: Batch) => Promise<Column> {
  const { scope, dependsOn } = spec;
  const { ofRow } = numbering;
  let seen: RowTable | undefined;
  const remembered: number[] = [];
  let rowsSeen = 0;
  const remembering = (keys: readonly Column[]): Numbering['ofRow'] => {
    seen ??= new RowTable(keys.length);
    const table = seen;
    return (row) => {
      const known = table.find(keys, row);
      if (known !== NOT_FOUND) return remembered[known];
      const result = ofRow(row);
      if (table.size < MAX_REMEMBERED) remembered[table.add(keys, row)] = result;
      return result;
    };
  };
  return async (batch) => {
    const results = newColumn(batch.size);
    const isWorthIt =
      batch.size >= MIN_TO_REMEMBER && (remembered.length < TRIAL || rowsSeen > 1.25 * remembered.length);
    const compute = dependsOn && isWorthIt ? remembering(columnsOf(batch, dependsOn)) : ofRow;
    if (compute !== ofRow) rowsSeen += batch.size;
    const slowRows: number[] = [];
    await scope.visit(batch, (start, end) => {
      for (let row = start; row < end; row++) {
        try {
          results[row] = compute(row);
        } catch (error) {
          if (!(error instanceof TooSlow)) throw error;
          slowRows.push(row);
        }
      }
    });
    for (const row of slowRows) results[row] = await computeSlowRow(row, spec, { ...numbering, ofRow: compute });
    return results;
  };
}

/** The expression's value in each row of a batch, if it is a number. Unlike ids, these need no spelling and no dictionary. */
export function numbersComputer(spec: Computation): (batch: Batch) => Promise<(Value | undefined)[]> {
  const evaluate = compileExpression(spec.expression, spec.scope);
  let values: (Value | undefined)[] = [];
  const ofValue = (value: Value | undefined): number => values.push(value?.kind === 'number' ? value : undefined) - 1;
  const placesOf = columnComputer(
    { ...spec, dependsOn: undefined },
    { ofRow: (row) => ofValue(evaluate(row)), ofValue },
  );
  return async (batch) => {
    values = [];
    return Array.from(await placesOf(batch), (place) => values[place]);
  };
}

/** The row may only have come late in a turn, so it gets a turn of its own before it gets another thread. */
async function computeSlowRow(row: number, { expression, scope }: Computation, numbering: Numbering): Promise<number> {
  await scope.budget.pause();
  try {
    return numbering.ofRow(row);
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
  }
  const term = await inBackground('evaluateDetached', [detach(expression, scope, row)], scope.budget);
  return numbering.ofValue(term && valueOfTerm(term));
}
