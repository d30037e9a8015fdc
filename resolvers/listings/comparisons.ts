import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { fromJsonTerm } from '../../formats/results/json-terms.js';
import type { Expression } from '../../kgsql/algebra/algebra.js';
import { call, constant } from '../../kgsql/algebra/build.js';
import type { Optional } from '../request/batch.js';
import { inArgument } from '../request/inputs.js';

export type Comparisons = Optional<{
  eq: unknown;
  ne: unknown;
  in: unknown[];
  lt: unknown;
  lte: unknown;
  gt: unknown;
  gte: unknown;
  contains: string;
  startsWith: string;
}>;

const OPERATORS = { eq: '=', lt: '<', lte: '<=', gt: '>', gte: '>=' } as const;
const TEXT_TESTS = { contains: 'CONTAINS', startsWith: 'STRSTARTS' } as const;
const DATE_TIME = /^-?\d{4,}-\d\d-\d\dT\d\d:\d\d:\d\d/;
const DAY = '^(-?[0-9]+-[0-9]+-[0-9]+)';
const TRUE = constant(literal('true', XSD.boolean));
const FALSE = constant(literal('false', XSD.boolean));

// These three take an undefined test as false.

export function allOf(tests: readonly Expression[]): Expression {
  if (tests.length === 0) return TRUE;
  return call('COALESCE', tests.length === 1 ? tests[0] : { kind: 'call', name: '&&', args: tests }, FALSE);
}

export function anyOf(tests: readonly Expression[]): Expression {
  if (tests.length < 2) return tests[0] ?? FALSE;
  return { kind: 'call', name: '||', args: tests.map((test) => allOf([test])) };
}

export function not(test: Expression): Expression {
  return call('!', allOf([test]));
}

export function comparisonTests(value: Expression, comparisons: Comparisons): Expression[] {
  const tests: Expression[] = [];
  for (const name of Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]) {
    if (comparisons[name] != null) tests.push(compare(value, name, comparisons[name]));
  }
  if (comparisons.ne != null) tests.push(not(compare(value, 'eq', comparisons.ne)));
  if (comparisons.in) tests.push(anyOf(comparisons.in.map((choice) => compare(value, 'eq', choice))));
  for (const name of Object.keys(TEXT_TESTS) as (keyof typeof TEXT_TESTS)[]) {
    const text = comparisons[name];
    if (text == null) continue;
    tests.push(call(TEXT_TESTS[name], call('LCASE', call('STR', value)), call('LCASE', constant(literal(text)))));
  }
  return tests;
}

/** Dates, IRIs and text in a language all come out as strings, so a string is compared with any of them. */
function compare(value: Expression, name: keyof typeof OPERATORS, json: unknown): Expression {
  const operator = OPERATORS[name];
  const operand = constant(inArgument(`where.${name}`, () => fromJsonTerm(json)));
  if (typeof json !== 'string') return call(operator, value, operand);
  const asText = call('&&', call('!', call('ISNUMERIC', value)), call(operator, call('STR', value), operand));
  if (!DATE_TIME.test(json)) return asText;
  const isOf = (datatype: Term): Expression => allOf([call('=', call('DATATYPE', value), constant(datatype))]);
  const asInstant = (instant: Expression): Expression => call(operator, instant, constant(literal(json, XSD.dateTime)));
  return call(
    'IF',
    isOf(XSD.dateTime),
    asInstant(value),
    call('IF', isOf(XSD.date), asInstant(startOf(value)), asText),
  );
}

/** Browsers spell a day as its first instant. */
function startOf(date: Expression): Expression {
  const text = call('REPLACE', call('STR', date), constant(literal(DAY)), constant(literal('$1T00:00:00')));
  return call('STRDT', text, constant(XSD.dateTime));
}
