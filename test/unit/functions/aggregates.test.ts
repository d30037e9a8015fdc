import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import type { AggregateName } from '../../../kgsql/algebra/algebra.js';
import { variable } from '../../../kgsql/algebra/build.js';
import { createAccumulator } from '../../../kgsql/functions/aggregates.js';
import { termOfValue, valueOfTerm } from '../../../kgsql/functions/value.js';
import { longTerm, shortTerm } from '../../support/short-terms.js';

/** `-` stands for an error. */
it.each<[AggregateName, string, string]>([
  ['COUNT', '1 - :a', '2'],
  ['COUNT', '', '0'],
  ['SUM', '', '0'],
  ['SUM', '007', '7'],
  ['SUM', '9007199254740991 1 1', '9007199254740993'],
  ['SUM', '0.1 0.2 1', '1.3'],
  ['SUM', '1 "1"^^xsd:double', '"2.0E0"^^xsd:double'],
  ['SUM', '1 "2" 3', '-'],
  ['SUM', '1 - 3', '-'],
  ['AVG', '', '0'],
  ['AVG', '1 2 3', '2.0'],
  ['AVG', '1 :a', '-'],
  ['MIN', '3 1.50 2', '1.50'],
  ['MIN', '1 :a', ':a'],
  ['MIN', '', '-'],
  ['MAX', '9 010', '010'],
  ['MAX', '1 - 2', '-'],
  ['SAMPLE', '- 01', '01'],
  ['GROUP_CONCAT', '', '""'],
  ['GROUP_CONCAT', '"" "a"@en 1.50 :b', '"|a|1.50|:b"'],
  ['GROUP_CONCAT', '"a" _:b', '-'],
])('%s of (%s) is %s', (name, terms, expected) => {
  const aggregate = { name, variable: 'r', argument: variable('x'), distinct: false, separator: '|' };
  const accumulator = createAccumulator(aggregate, new Budget());
  for (const term of terms.split(' ').filter(Boolean)) {
    accumulator.add(term === '-' ? undefined : valueOfTerm(longTerm(term)));
  }
  const result = accumulator.result();
  expect(result ? shortTerm(termOfValue(result)) : '-').toBe(expected);
});

it('counts every row for COUNT(*)', () => {
  const accumulator = createAccumulator({ name: 'COUNT', variable: 'r', distinct: false }, new Budget());
  accumulator.add(undefined);
  expect(shortTerm(termOfValue(accumulator.result()!))).toBe('1');
});
