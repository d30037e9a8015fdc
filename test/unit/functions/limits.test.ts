import { expect, it } from 'vitest';
import { Budget } from '../../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { literal, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { variable } from '../../../kgsql/algebra/build.js';
import { createAccumulator } from '../../../kgsql/functions/aggregates.js';
import { TooSlow } from '../../../kgsql/functions/guards.js';
import { valueOfTerm } from '../../../kgsql/functions/value.js';
import { evaluate, evaluateToTerm } from './evaluate.js';

const smallBudget = () => new Budget({ ...DEFAULT_LIMITS, maxMemory: 2 ** 20 });
const exceeding = (limit: string) =>
  expect.objectContaining({ code: 'LIMIT_EXCEEDED', details: expect.objectContaining({ limit }) });

it.each<[string, Term, string]>([
  ['CONCAT(?x, ?x)', literal('a'), 'maxMemory'],
  ['REPLACE(?x, "a", ?x)', literal('aa'), 'maxMemory'],
  ['ENCODE_FOR_URI(CONCAT(?x, ?x))', literal('%'), 'maxMemory'],
  ['?x * ?x', literal('3', XSD.integer), 'productLength'],
  ['?x * ?x', literal('10', XSD.integer), 'productLength'],
  ['?x * ?x', literal('0.1', XSD.decimal), 'productLength'],
  ['?x / (1 / ?x)', literal('2', XSD.integer), 'productLength'],
])('stops %s, repeated from %s', (expression, start, limit) => {
  expect(() => {
    let x = start;
    for (let round = 0; round < 40; round++)
      x = evaluateToTerm(expression, { bindings: { x }, budget: smallBudget() })!;
  }).toThrow(exceeding(limit));
});

it('stops a GROUP_CONCAT that outgrows the memory', () => {
  const accumulator = createAccumulator(
    { name: 'GROUP_CONCAT', variable: 'r', argument: variable('x'), distinct: false },
    smallBudget(),
  );
  expect(() => {
    for (let row = 0; row < 2000; row++) accumulator.add(valueOfTerm(literal('a'.repeat(1000))));
  }).toThrow(exceeding('maxMemory'));
});

it('compares a number of any length, but calculates only up to 20,000 digits', () => {
  const bindings = { x: literal('9'.repeat(20_001), XSD.integer) };
  expect(evaluate('?x > 1', { bindings })).toBe('true');
  expect(() => evaluate('?x + 1', { bindings })).toThrow(exceeding('numberLength'));
});

const text = literal('ab'.repeat(2_000_000));
const costly = 'REPLACE(?text, "(.?){900}[cd]", "")';

it('interrupts a costly regular expression, which still works afterwards', () => {
  expect(() => evaluate(costly, { bindings: { text } })).toThrow(exceeding('regexTime'));
  expect(evaluate(costly, { bindings: { text: literal('abcx') } })).toBe('"x"');
});

it('interrupts a regular expression when the request times out', () => {
  const budget = new Budget({ ...DEFAULT_LIMITS, timeout: 50 });
  expect(() => evaluate(costly, { bindings: { text }, budget })).toThrow(expect.objectContaining({ code: 'TIMEOUT' }));
});

it.each([costly, 'UCASE(?long)', 'CONCAT(?text, ?text)'])(
  'gives %s up on a thread that others wait for',
  (expression) => {
    const bindings = { long: text, text: literal('ab'.repeat(200_000)) };
    expect(() => evaluate(expression, { bindings, sharesThread: true })).toThrow(TooSlow);
  },
);

it('takes a text of megabytes for no language tag', () => {
  expect(evaluate('STRLANG("a", ?tag)', { bindings: { tag: literal(`a${'-ab'.repeat(5e6)}`) } })).toBe('undefined');
});

it('lets a cheap regular expression run over a long text', () => {
  expect(evaluate('REGEX(?text, "^abab")', { bindings: { text } })).toBe('true');
});

it('notices a cancellation in work on a long text', () => {
  const budget = new Budget(DEFAULT_LIMITS, AbortSignal.abort());
  expect(() => evaluate('MD5(?text)', { bindings: { text }, budget })).toThrow(/cancelled/);
});

it.each(['?text < ?text', '?text = "a"', 'BOUND(?text)', 'BNODE(?text)', 'CONTAINS("a", ?text)'])(
  'notices a cancellation in %s too, however short the result',
  (expression) => {
    const budget = new Budget(DEFAULT_LIMITS, AbortSignal.abort());
    expect(() => evaluate(expression, { bindings: { text }, budget })).toThrow(/cancelled/);
  },
);
