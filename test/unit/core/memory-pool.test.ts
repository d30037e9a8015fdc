import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { accountOf, MemoryPool } from '../../../core/runtime/memory-pool.js';

function requestIn(pool: MemoryPool) {
  const { signal } = new AbortController();
  pool.open(signal);
  return { budget: () => new Budget(DEFAULT_LIMITS, signal), end: () => accountOf(signal)?.close() };
}

it('refuses the request that overfills the pool, but no modest one', () => {
  const pool = new MemoryPool(1_000_000);
  const [first, second, modest] = [requestIn(pool), requestIn(pool), requestIn(pool)];
  first.budget().reserve(400_000);
  first.budget().child().reserve(300_000);
  second.budget().reserve(300_000);
  expect(() => second.budget().reserve(1)).toThrow(/short of memory/);
  expect(() => modest.budget().reserve(1000)).not.toThrow();
});

it('takes back what is released, and all that a request holds when it ends', () => {
  const pool = new MemoryPool(1_000_000);
  const [first, second, third] = [requestIn(pool), requestIn(pool), requestIn(pool)];
  const child = first.budget().child();
  child.reserve(900_000);
  child.releaseAll();
  second.budget().reserve(900_000);
  second.end();
  second.budget().reserve(900_000);
  third.budget().reserve(900_000);
  expect(() => child.reserve(900_000)).toThrow(/short of memory/);
});

it('leaves a request that is alone to its own limit', () => {
  expect(() => requestIn(new MemoryPool(1000)).budget().reserve(5000)).not.toThrow();
});
