import { expect, it } from 'vitest';
import { fromPieces, toPieces } from '../../kgsql/background/pieces.js';
import { EagerBudget } from './eager-budget.js';

const numbers = Array.from({ length: 20_000 }, (_, index) => index);

it.each<[string, unknown]>([
  ['a long array', numbers],
  ['a wide object', Object.fromEntries(numbers.map((index) => [`k${index}`, index]))],
  ['large members among small ones', [1, { a: undefined, b: [[numbers], Infinity], c: null }, numbers, 'end']],
])('hands over %s in small pieces', async (_, value) => {
  const budget = new EagerBudget();
  const copy = await fromPieces(toPieces(value), budget);
  expect(copy).toEqual(value);
  expect(budget.pauses).toBeGreaterThanOrEqual(5);
});
