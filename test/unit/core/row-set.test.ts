import fc from 'fast-check';
import { expect, it } from 'vitest';
import { rowSet } from '../../../core/columns/row-set.js';
import { Budget } from '../../../core/runtime/budget.js';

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
