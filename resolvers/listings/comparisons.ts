import { iri, literal, type Term } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { fromJsonTerm } from '../../formats/results/json-terms.js';
import type { Expression } from '../../kgsql/algebra/algebra.js';
import { call, constant } from '../../kgsql/algebra/build.js';
import { isIllTyped } from '../../kgsql/functions/lexical.js';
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
const STARTS_WITH_YEAR = /^(-?\d{4,})(?:-\d\d|$)/;
/**
 * A string that is valid in one of these datatypes is compared by value with literals of the datatypes beside it.
 * Browsers write a day as its first instant, so a date counts as that.
 */
const COMPARED_BY_VALUE: readonly (readonly [string, readonly string[]])[] = [
  ['dateTime', ['dateTime', 'dateTimeStamp', 'date']],
  ['time', ['time']],
  ['duration', ['duration', 'yearMonthDuration', 'dayTimeDuration']],
];
const TRUE = constant(literal('true', XSD.boolean));
const FALSE = constant(literal('false', XSD.boolean));

// `allOf`, `anyOf` and `not` treat a test that has no result, such as a comparison of unlike values, as false.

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

export function comparisonTests(value: Expression, comparisons: Comparisons, argument = 'where'): Expression[] {
  const tests: Expression[] = [];
  for (const name of Object.keys(OPERATORS) as (keyof typeof OPERATORS)[]) {
    if (comparisons[name] != null) tests.push(compare(value, name, comparisons[name], argument));
  }
  if (comparisons.ne != null) tests.push(not(compare(value, 'eq', comparisons.ne, argument)));
  if (comparisons.in) tests.push(anyOf(comparisons.in.map((choice) => compare(value, 'eq', choice, argument))));
  for (const name of Object.keys(TEXT_TESTS) as (keyof typeof TEXT_TESTS)[]) {
    const text = comparisons[name];
    if (text == null) continue;
    tests.push(call(TEXT_TESTS[name], call('LCASE', call('STR', value)), call('LCASE', constant(literal(text)))));
  }
  return tests;
}

/** Clients read dates, IRIs and text in a language as strings, so a string must compare with any of them. */
function compare(value: Expression, name: keyof typeof OPERATORS, json: unknown, argument: string): Expression {
  const operator = OPERATORS[name];
  const operand = constant(inArgument(`${argument}.${name}`, () => fromJsonTerm(json)));
  if (typeof json !== 'string') return call(operator, value, operand);
  let test = call('&&', call('!', call('ISNUMERIC', value)), call(operator, call('STR', value), operand));

  // The texts of dates sort as the dates do within one year, but not where years are negative or differ in length.
  const year = name === 'eq' ? undefined : STARTS_WITH_YEAR.exec(json)?.[1];
  if (year !== undefined) {
    const [own, given] = [call('YEAR', value), constant(literal(year, XSD.integer))];
    test = call('IF', allOf([call('!=', own, given)]), call(operator, own, given), test);
  }

  const [target, sources] = COMPARED_BY_VALUE.find(([type]) => !isIllTyped(literal(json, xsd(type)))) ?? [];
  if (!target || !sources) return test;
  const isComparable = call('IN', call('DATATYPE', value), ...sources.map((type) => constant(xsd(type))));
  const asDateTime: Expression = { kind: 'extension', iri: XSD.dateTime, args: [value] };
  const isDate = call('=', call('DATATYPE', value), constant(XSD.date));
  const cast = target === 'dateTime' ? call('IF', isDate, asDateTime, value) : value;
  return call('IF', allOf([isComparable]), call(operator, cast, constant(literal(json, xsd(target)))), test);
}

function xsd(name: string): Term {
  return iri(STANDARD_PREFIXES.xsd + name);
}
