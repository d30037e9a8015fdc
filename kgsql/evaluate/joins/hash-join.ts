import type { Budget } from '../../../core/runtime/budget.js';
import type { Batch, Batches, Operator, Register } from '../batch.js';
import { expanding } from '../streams.js';
import { JoinTable } from './join-table.js';
import type { Merge } from './merge.js';

export interface HashJoin {
  /** Gives the right side. It is read once, however often the operator runs. */
  readonly build: () => Batches;
  /** Bound in every row of both sides. */
  readonly keys: readonly Register[];
  readonly merge: Merge;
  readonly firstOnly: boolean;
}

export function hashJoin(join: HashJoin, budget: Budget): { operator: Operator; prepare: () => Promise<JoinTable> } {
  const { build, keys, merge } = join;
  let table: Promise<JoinTable> | undefined;
  const prepare = (): Promise<JoinTable> => {
    table ??= JoinTable.ofStream(build(), keys, [...merge.fromRight, ...merge.unified], budget);
    return table;
  };
  return { operator: expanding((batch) => probe(batch, prepare(), join)), prepare };
}

async function* probe(batch: Batch, table: Promise<JoinTable>, { merge, firstOnly }: HashJoin): Batches {
  yield* (await table).probe(batch, merge, firstOnly);
}
