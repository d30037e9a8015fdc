import { datatypeOf, isLiteral, isTripleTerm, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Comparison, PushedFilter, Relation } from '../../conjunction.js';
import { keyOf } from '../keys.js';
import { numberOf } from '../write/node-properties.js';
import type { Symbols } from './symbols.js';

/** How Cypher reads a variable. */
interface Operand {
  readonly key: string;
  readonly number: string | undefined;
}

interface Test {
  /** Whether the value is of a kind that the comparison is defined for. */
  readonly applies: string;
  /** True or false only where the test applies, and null wherever Cypher cannot be sure. */
  readonly result: string;
}

/** Whether a relation holds for a number below the constant, for one above it, and for the constant itself. */
const OUTCOMES: Partial<Record<Relation, readonly [below: boolean, above: boolean, same: boolean]>> = {
  '<': [true, false, false],
  '<=': [true, false, true],
  '>': [false, true, false],
  '>=': [false, true, true],
  '=': [false, false, true],
  '!=': [true, true, false],
};

/**
 * A Cypher expression for whether all the comparisons hold. It is null in a row where one does not apply, or where Cypher
 * cannot be sure. Returns undefined if one cannot be written in Cypher. With `operand`, all are about that one value.
 */
export function conditionFor(
  comparisons: readonly Comparison[],
  symbols: Symbols,
  operand?: Operand,
): string | undefined {
  const tests = comparisons.map((each) => testFor(each, operand ?? operandOf(each.variable, symbols), symbols));
  if (!tests.every((test) => test !== undefined)) return undefined;
  const result = tests.map((test) => test.result).join(' AND ') || 'true';
  const applies = new Set(tests.map((test) => test.applies));
  return applies.size > 1 ? `CASE WHEN ${[...applies].join(' AND ')} THEN ${result} END` : result;
}

/** The condition, if there is one, that drops the rows which are sure to fail a filter. */
export function filterConditions({ comparisons }: PushedFilter, symbols: Symbols, operand?: Operand): string[] {
  const result = conditionFor(comparisons, symbols, operand);
  return result ? [`coalesce(${result}, true)`] : [];
}

/** Marks the variables that are compared with a number, so that their `number` property is read. */
export function markNumeric(comparisons: readonly Comparison[], symbols: Symbols): void {
  for (const { variable, constant } of comparisons) {
    if (numberOf(symbols.termOf(constant)) !== null) symbols.comparedAsNumber.add(variable);
  }
}

function operandOf(variable: number, symbols: Symbols): Operand {
  return {
    key: symbols.key(variable),
    number: symbols.withNumber.has(variable) ? symbols.number(variable) : undefined,
  };
}

function testFor({ relation, constant }: Comparison, operand: Operand, symbols: Symbols): Test | undefined {
  const term = symbols.termOf(constant);
  if (isLiteral(term))
    return (datatypeOf(term) === XSD.string ? textTest : numberTest)(operand, relation, term, symbols);
  // Triple terms are equal if their parts are equal in value, which their keys do not show.
  if (isTripleTerm(term) || (relation !== '=' && relation !== '!=')) return undefined;
  const result = `${operand.key} ${relation === '=' ? '=' : '<>'} ${symbols.parameter(keyOf(term))}`;
  return { applies: 'true', result };
}

/** Only the key of a plain string ends in a quote, and it holds the whole text between two of them. */
function textTest({ key }: Operand, relation: Relation, string: Term, symbols: Symbols): Test | undefined {
  const text = textOf(string);
  const searches: Partial<Record<Relation, readonly [operator: string, part: string]>> = {
    contains: ['CONTAINS', text],
    startsWith: ['STARTS WITH', `"${text}`],
    endsWith: ['ENDS WITH', `${text}"`],
  };
  const search = searches[relation];
  if (!search) return undefined;
  const applies = `${key} ENDS WITH '"'`;
  // A quote in the text may have matched one of the key's own, so then only a miss is sure.
  const found = `${key} ${search[0]} ${symbols.parameter(search[1])}${text.includes('"') ? ' AND null' : ''}`;
  return { applies, result: `CASE WHEN ${applies} THEN ${found} END` };
}

/** Rounding to doubles may make two numbers equal, but never reverses their order. */
function numberTest({ key, number }: Operand, relation: Relation, numeral: Term, symbols: Symbols): Test | undefined {
  const value = numberOf(numeral);
  const outcomes = OUTCOMES[relation];
  if (value === null || !outcomes || !number) return undefined;
  const bound = symbols.parameter(value);
  const cases = [`${number} < ${bound}`, `${number} > ${bound}`, `${key} = ${symbols.parameter(keyOf(numeral))}`];
  const result = `CASE ${cases.map((each, at) => `WHEN ${each} THEN ${outcomes[at]}`).join(' ')} END`;
  return { applies: `${number} IS NOT NULL`, result };
}
