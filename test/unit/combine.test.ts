import { expect, it } from 'vitest';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { combine } from '../../kgsql/evaluate/aggregation/combine.js';
import type { Batches } from '../../kgsql/evaluate/batch.js';

const [BATCHES, SIZE] = [100, 200];

/** Each key comes in two batches running. Its first row weighs 2 × 3, and its second, with no counts, 1. */
async function* rows(): Batches {
  for (let batch = 0; batch < BATCHES; batch++) {
    const keys = Float64Array.from({ length: SIZE }, (_, row) => 1 + (batch >> 1) * SIZE + row);
    const counts = [2, 3].map((count) => new Float64Array(SIZE).fill(batch % 2 === 0 ? count : 0));
    yield { size: SIZE, columns: [keys, ...counts] };
  }
}

it.each([
  ['merges all equal rows', DEFAULT_LIMITS.maxMemory, true],
  ['merges what fits in a small memory, and loses no weight', 100_000, false],
])('combine %s', async (_, maxMemory, mergesAll) => {
  const operator = combine(
    { kind: 'combine', keys: [0], counts: [1, 2] },
    new Budget({ ...DEFAULT_LIMITS, maxMemory }),
  );
  const weights = new Map<number, number>();
  let given = 0;
  for await (const { size, columns } of operator(rows())) {
    expect(columns[2]).toBeUndefined();
    given += size;
    for (const [row, key] of columns[0]!.entries()) weights.set(key, (weights.get(key) ?? 0) + columns[1]![row]);
  }
  expect(weights.size).toBe((BATCHES * SIZE) / 2);
  expect(new Set(weights.values())).toEqual(new Set([7]));
  expect(given === weights.size).toBe(mergesAll);
});
