import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rowSet } from '../../../core/columns/row-set.js';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';

it('tells new ids as a Set does, before and after it has grown large', () => {
  const ids = fc
    .tuple(fc.integer({ min: -2000, max: 2000 }), fc.constantFrom(0, 2 ** 27, 2 ** 45))
    .map(([id, offset]) => id + offset);
  const [actual, expected] = [rowSet(1, new Budget()), new Set<number>()];
  for (const batch of fc.sample(fc.array(ids, { minLength: 500, maxLength: 500 }), { seed: 1, numRuns: 20 })) {
    const fresh = [...batch.keys()].filter((row) => !expected.has(batch[row]) && expected.add(batch[row]));
    expect([...actual.addNew([Float64Array.from(batch)], batch.length)]).toEqual(fresh);
  }
  expect(actual.size).toBe(expected.size);
  expect(actual.size).toBeGreaterThan(4000);
});

it('remembers the ids that came in ascending order once the order ends, and gives back their memory', () => {
  const budget = new Budget({ ...DEFAULT_LIMITS, maxMemory: 100_000 });
  const run = (from: number, length: number) => [Float64Array.from({ length }, (_, row) => from + row)];
  for (let round = 0; round < 10; round++) {
    const set = rowSet(1, budget);
    expect(set.addNew(run(1, 3000), 3000)).toHaveLength(3000);
    expect(set.addNew(run(3001, 5), 5)).toHaveLength(5);
    if (round % 2 === 0) {
      expect([...set.addNew(run(3005, 3), 3)]).toEqual([1, 2]);
      expect([...set.addNew(run(0, 3), 3)]).toEqual([0]);
      expect(set.size).toBe(3008);
    }
    set.release();
  }
});
