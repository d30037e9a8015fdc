import { rowRange, rowsWhere } from '../../../core/columns/columns.js';
import { hasCode } from '../../../core/runtime/errors.js';
import {
  type Batch,
  type Batches,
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
import { type Merge, mergeRows } from './merge.js';

/** A plan that runs on each batch of an enclosing one. It sees the passed registers, and hands the tag on. */
export interface Nested {
  readonly plan: Operator;
  readonly passed: readonly Register[];
  readonly tag: Register;
}

export function union(branches: readonly Operator[], kept: readonly Register[]): Operator {
  return expanding((batch) => throughEach(batch, branches, kept));
}

async function* throughEach(batch: Batch, branches: readonly Operator[], kept: readonly Register[]): Batches {
  for (const branch of branches) for await (const result of branch(only(batch))) yield restrict(result, kept);
}

/** Joins rows with a plan that must not see all their variables. With `unmatched`, rows that find nothing stay. */
export function nestedJoin(nested: Nested, merge: Merge, unmatched?: readonly Register[]): Operator {
  return expanding((batch) => joinNested(batch, nested, merge, unmatched));
}

async function* joinNested(
  batch: Batch,
  { plan, passed, tag }: Nested,
  merge: Merge,
  unmatched?: readonly Register[],
): Batches {
  const isMatched = new Uint8Array(batch.size);
  for await (const result of plan(only(tagged(batch, passed, tag)))) {
    const origins = originsOf(result, tag);
    for (let row = 0; row < origins.length; row++) isMatched[origins[row]] = 1;
    const merged = mergeRows(batch, origins, result, rowRange(0, result.size), merge);
    if (merged.size > 0) yield merged;
  }
  if (!unmatched) return;
  const rows = rowsWhere(batch.size, (row) => isMatched[row] === 0);
  if (rows.length > 0) yield pick(batch, rows, unmatched);
}

export const Found = { no: 0, yes: 1, undefined: 2 } as const;

/** Tells for each row of a batch whether a plan has a match, as one of `Found`. */
export type Existence = (batch: Batch) => Promise<Uint8Array>;

/** A plan that can fail is run to its end, and its failure makes the answer undefined for the rows that cause it. */
export function existence({ plan, passed, tag }: Nested, canFail: boolean): Existence {
  const test: Existence = async (batch) => {
    const found = new Uint8Array(batch.size);
    let undecided = batch.size;
    try {
      for await (const result of plan(only(tagged(batch, passed, tag)))) {
        const origins = originsOf(result, tag);
        for (let row = 0; row < origins.length; row++) {
          if (found[origins[row]] === Found.no) undecided--;
          found[origins[row]] = Found.yes;
        }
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

/** Keeps the rows for which the test gives `wanted`. */
export function semiJoin(test: Existence, wanted: number, kept: readonly Register[]): Operator {
  return mapping(async (batch) => {
    const found = await test(batch);
    const rows = rowsWhere(batch.size, (row) => found[row] === wanted);
    return retain(batch, rows, kept);
  });
}
