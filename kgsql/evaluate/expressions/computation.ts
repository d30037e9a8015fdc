import { newColumn } from '../../../core/columns/allocate.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import { type Column, fitsInline, makeId, Tag, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import type { Expression } from '../../algebra/algebra.js';
import { inBackground } from '../../background/thread.js';
import { compileExpression } from '../../functions/compile.js';
import { detach } from '../../functions/detached.js';
import { TooSlow } from '../../functions/guards.js';
import { type Value, valueOfTerm } from '../../functions/value.js';
import { type Batch, columnOf, columnsOf, type Register } from '../batch.js';
import type { RowScope } from './row-scope.js';

/** The most results that are remembered by their input, and the smallest batch for which that is tried. */
const MAX_REMEMBERED = 2 ** 15;
const MIN_TO_REMEMBER = 64;
/** After this many different inputs, results are only remembered further if a good share of the inputs were repeats. */
const TRIAL_VALUES = 4096;

/** A plan's `Computation`, with the request's terms in its expression. */
export interface BoundComputation {
  readonly expression: Expression;
  readonly scope: RowScope;
  readonly dependsOn: readonly Register[] | undefined;
}

/** How the expression's value in a row becomes the number that a column holds. */
interface Numbering {
  ofRow(row: number): number;
  /** The same number, from a value that another thread has worked out. */
  ofValue(value: Value | undefined, row: number): number;
}

/** Turns the computation of one row's number into that of a batch's column. */
export function columnComputer(spec: BoundComputation, numbering: Numbering): (batch: Batch) => Promise<Column> {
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
      batch.size >= MIN_TO_REMEMBER && (remembered.length < TRIAL_VALUES || rowsSeen > 1.25 * remembered.length);
    const compute = dependsOn && isWorthIt ? remembering(columnsOf(batch, dependsOn)) : ofRow;
    if (compute !== ofRow) rowsSeen += batch.size;
    const slowRows: number[] = [];
    await scope.inChunks(batch, (start, end) => {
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

/** The values of a batch's rows: a small integer as its id, and any other in `others`, by row. */
export interface Numbers {
  readonly ids: Column;
  readonly others: readonly (Value | undefined)[];
}

/** For values that are only added up. Unlike those of a BIND, they need not be formatted as terms and looked up. */
export function numbersComputer(spec: BoundComputation): (batch: Batch) => Promise<Numbers> {
  const evaluate = compileExpression(spec.expression, spec.scope);
  let others: (Value | undefined)[] = [];
  const ofValue = (value: Value | undefined, row: number): TermId => {
    if (value?.kind === 'number' && value.type === 'integer' && fitsInline(value.nearest))
      return makeId(value.nearest, Tag.integer);
    others[row] = value;
    return UNBOUND;
  };
  // A later join repeats a row once for each of its matches, so the one variable that is read often has long runs.
  let read: Column | undefined;
  let last: { readonly id: TermId; readonly value: Value | undefined } | undefined;
  const valueAt = (row: number): Value | undefined => {
    if (!read) return evaluate(row);
    if (last?.id !== read[row]) last = { id: read[row], value: evaluate(row) };
    return last.value;
  };
  const idsOf = columnComputer(
    { ...spec, dependsOn: undefined },
    { ofRow: (row) => ofValue(valueAt(row), row), ofValue },
  );
  return async (batch) => {
    read = spec.dependsOn?.length === 1 ? columnOf(batch, spec.dependsOn[0]) : undefined;
    others = new Array(batch.size);
    return { ids: await idsOf(batch), others };
  };
}

/** The row may only have started near the end of a time slice, so it is retried in a fresh one before a worker takes it. */
async function computeSlowRow(
  row: number,
  { expression, scope }: BoundComputation,
  numbering: Numbering,
): Promise<number> {
  await scope.budget.pause();
  try {
    return numbering.ofRow(row);
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
  }
  const term = await inBackground('evaluateDetached', [detach(expression, scope, row)], scope.budget);
  return numbering.ofValue(term && valueOfTerm(term), row);
}
