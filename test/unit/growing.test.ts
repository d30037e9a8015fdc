import { expect, it } from 'vitest';
import { RowTable } from '../../core/columns/row-table.js';
import { Budget } from '../../core/runtime/budget.js';
import { literal } from '../../core/terms/term.js';
import { TransientTerms } from '../../core/terms/transient-terms.js';
import { unionOf } from '../../kgsql/plan/analysis/names.js';

it('keeps sets of names apart that grew from one', () => {
  const first = Array.from({ length: 50 }, (_, index) => `v${index}`);
  const trunk = unionOf(first);
  const [left, right] = [unionOf(trunk, ['a', 'v3', 'a']), unionOf(trunk, ['b'], ['a'])];
  expect([[...trunk], [...left], [...right]]).toEqual([first, [...first, 'a'], [...first, 'b', 'a']]);
  expect([trunk.has('a'), left.has('a'), left.has('b'), right.size]).toEqual([false, true, false, 52]);
  expect(unionOf(left, ['v7'])).toBe(left);
});

it.each([0, 100_000])('keeps the numbers of rows while a table that expected %i grows', (expected) => {
  const numbers = Float64Array.from({ length: 300_000 }, (_, row) => row);
  const columns = [numbers.map((row) => row % 1000), numbers.map((row) => Math.floor(row / 1000))];
  const table = new RowTable(2).expect(expected);
  expect(table.addNew(columns, numbers.length)).toHaveLength(numbers.length);
  expect(table.addAll(columns, numbers.length).every((number, row) => number === row)).toBe(true);
});

it('keeps the ids of very many computed terms', () => {
  const table = new TransientTerms(new Budget());
  const terms = Array.from({ length: 80_000 }, (_, index) => literal(`t${index}`));
  const ids = terms.map((term) => table.idOf(term));
  expect(terms.every((term, index) => table.idOf(term) === ids[index] && table.termOf(ids[index]) === term)).toBe(true);
});
