import { allRows } from '../../../core/columns/all-rows.js';
import { newRowNumbers } from '../../../core/columns/allocate.js';
import { hasCode } from '../../../core/runtime/errors.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { ExistenceTest, NestedJoinOperator, SemiJoinOperator } from '../../plan/operators/operators.js';
import {
  type Batch,
  type Batches,
  columnOf,
  type Operator,
  only,
  originsOf,
  pick,
  type Register,
  restrict,
  retain,
  sliceOf,
  tagged,
} from '../batch.js';
import { expanding, mapping } from '../streams.js';
import { mergeRows } from './merge.js';

export function union(branches: readonly Operator[], kept: readonly Register[]): Operator {
  return expanding((batch) => throughEach(batch, branches, kept));
}

async function* throughEach(batch: Batch, branches: readonly Operator[], kept: readonly Register[]): Batches {
  for (const branch of branches) for await (const result of branch(only(batch))) yield restrict(result, kept);
}

/** Joins rows with the results of a branch that sees only some of their variables. */
export function nestedJoin(operator: NestedJoinOperator, branch: Operator): Operator {
  return expanding((batch) => joinNested(batch, operator, branch));
}

async function* joinNested(
  batch: Batch,
  { nested: { passed, tag }, merge, unmatched }: NestedJoinOperator,
  branch: Operator,
): Batches {
  const isMatched = new Uint8Array(batch.size);
  for await (const result of branch(only(tagged(batch, passed, tag)))) {
    const origins = originsOf(result, tag);
    for (let row = 0; row < origins.length; row++) isMatched[origins[row]] = 1;
    const merged = mergeRows(batch, origins, result, allRows(result.size), merge);
    if (merged.size > 0) yield merged;
  }
  if (!unmatched) return;
  const rows = rowsMarked(isMatched, 0);
  if (rows.length > 0) yield pick(batch, rows, unmatched);
}

export const Found = { no: 0, yes: 1, undefined: 2 } as const;

/** Tells for each row of a batch whether a branch has a match, as one of `Found`. */
export type Existence = (batch: Batch) => Promise<Uint8Array>;

/** If the branch fails, the batch is halved again and again to find the rows that cause it, whose answer is undefined. */
export function existence({ passed, tag, canFail }: ExistenceTest, branch: Operator): Existence {
  const test: Existence = async (batch) => {
    const found = new Uint8Array(batch.size);
    let undecided = batch.size;
    try {
      for await (const result of branch(only(tagged(batch, passed, tag)))) {
        undecided -= markFound(found, columnOf(result, tag));
        if (undecided === 0 && !canFail) break;
      }
    } catch (error) {
      if (!hasCode(error, 'UNDEFINED_FILTER')) throw error;
      if (batch.size === 1) return found.fill(Found.undefined);
      const middle = batch.size >> 1;
      found.set(await test(sliceOf(batch, 0, middle)));
      found.set(await test(sliceOf(batch, middle, batch.size)), middle);
    }
    return found;
  };
  return test;
}

/** Gives the number of rows that had no match before. */
function markFound(found: Uint8Array, tags: Column): number {
  let fresh = 0;
  for (let row = 0; row < tags.length; row++) {
    const origin = (tags[row] | 0) - 1;
    if (found[origin] === Found.no) fresh++;
    found[origin] = Found.yes;
  }
  return fresh;
}

/** Keeps the rows for which the branch has a match, or those for which it has none. */
export function semiJoin(operator: SemiJoinOperator, branch: Operator): Operator {
  const { isNegated, kept } = operator;
  const test = existence(operator.test, branch);
  const wanted = isNegated ? Found.no : Found.yes;
  return mapping(async (batch) => retain(batch, rowsMarked(await test(batch), wanted), kept));
}

function rowsMarked(marks: Uint8Array, wanted: number): Uint32Array {
  let count = 0;
  for (let row = 0; row < marks.length; row++) count += Number(marks[row] === wanted);
  if (count === marks.length) return allRows(count);
  const rows = newRowNumbers(count);
  for (let row = 0, filled = 0; filled < count; row++) if (marks[row] === wanted) rows[filled++] = row;
  return rows;
}
