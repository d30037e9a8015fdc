import type { Budget } from '../../../core/runtime/budget.js';
import type { JoinKeys } from '../../plan/operators/registers.js';
import type { Batch, Batches, Operator } from '../batch.js';
import { expanding } from '../streams.js';
import { JoinTable } from './join-table.js';

export interface HashJoin {
  readonly operator: Operator;
  /** Reads the right side into the table, unless that has been done. The operator does so when its first row comes. */
  build(): Promise<JoinTable>;
}

/** The right side is read once, however often the operator runs. */
export function hashJoin(join: JoinKeys, right: () => Batches, budget: Budget): HashJoin {
  const { keys, merge } = join;
  let table: Promise<JoinTable> | undefined;
  const build = (): Promise<JoinTable> => {
    table ??= JoinTable.ofStream(right(), keys, [...merge.fromRight, ...merge.unified], budget);
    return table;
  };
  return { operator: expanding((batch) => probe(batch, build(), join)), build };
}

async function* probe(batch: Batch, table: Promise<JoinTable>, { merge, firstOnly }: JoinKeys): Batches {
  yield* (await table).probe(batch, merge, firstOnly);
}
