import Big from 'big.js';
import { expect } from 'vitest';
import { datatypeOf, isLiteral, literal, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Result, Row } from '../../../kgsql/api.js';
import { expectSameRows, withoutLabels } from '../same-rows.js';
import type { Results } from './results.js';

type Table = Extract<Results, { kind: 'rows' }>;

export interface Comparison {
  /** The query's text, which tells what is ordered and what is computed. */
  readonly query?: string;
  /** Repeats may be dropped, as under REDUCED. */
  readonly laxCardinality?: boolean;
  /** Every column is compared as a computed one is. */
  readonly respelled?: boolean;
}

const NUMERIC: readonly Term[] = [XSD.integer, XSD.decimal, XSD.float, XSD.double];
const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const STRINGS_IRIS_AND_COMMENTS = /"""[\s\S]*?"""|'''[\s\S]*?'''|"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|<[^\s<>]*>|#.*/g;

export function expectSameAnswer(result: Result, expected: Results, comparison?: Comparison): void {
  expectSameResults(resultsOf(result), expected, comparison);
}

export function expectSameResults(actual: Results, expected: Results, comparison: Comparison = {}): void {
  if (actual.kind === 'rows' && expected.kind === 'rows') expectSameTable(actual, expected, comparison);
  else if (actual.kind === 'statements' && expected.kind === 'statements') {
    expectSameRows(actual.triples, expected.triples);
  } else expect(actual).toEqual(expected);
}

function resultsOf({ kind, boolean, statements, variables, rows }: Result): Results {
  if (kind === 'boolean') return { kind, value: boolean! };
  if (kind === 'statements') {
    return { kind, triples: statements.map(({ subject, predicate, object }) => [subject, predicate, object]) };
  }
  const solutions = rows.map((row) => Object.fromEntries(variables.map((name, column) => [name, row[column]])));
  return { kind: 'rows', variables, solutions, isSequence: true };
}

function expectSameTable(actual: Table, expected: Table, comparison: Comparison): void {
  const code = (comparison.query ?? '').replace(STRINGS_IRIS_AND_COMMENTS, ' ');
  const computed = new Set([...code.matchAll(/\bAS\s*[?$](\w+)/gi)].map((match) => match[1]));
  const rowsOf = (table: Table, variables: readonly string[]): Row[] =>
    table.solutions.map((solution) =>
      variables.map((name) => (comparison.respelled || computed.has(name) ? byValue(solution[name]) : solution[name])),
    );

  const { variables } = expected;
  expect(actual.variables.toSorted()).toEqual(variables.toSorted());
  if (comparison.laxCardinality) {
    expect(actual.solutions.length).toBeLessThanOrEqual(expected.solutions.length);
    expectSameRows(distinct(rowsOf(actual, variables)), distinct(rowsOf(expected, variables)));
    return;
  }
  expectSameRows(rowsOf(actual, variables), rowsOf(expected, variables));

  const keys = sortVariables(code);
  if (keys.length === 0 || !expected.isSequence) return;
  // Rows whose keys tie may come in any order, so where the keys are in the result only they are compared.
  const ordered = keys.every((name) => variables.includes(name)) ? keys : variables;
  expect(rowsOf(actual, ordered).map(withoutLabels), 'the order').toEqual(rowsOf(expected, ordered).map(withoutLabels));
}

/** The variables in the outermost ORDER BY. */
function sortVariables(code: string): string[] {
  const outer = code.replace(/\{[^{}]*\}/g, ' ');
  if (outer !== code) return sortVariables(outer);
  const clause = /\bORDER\s+BY\b(.*?)(\bVALUES\b|$)/is.exec(code)?.[1] ?? '';
  return [...clause.matchAll(/[?$](\w+)/g)].map((match) => match[1]);
}

/** The standard fixes the datatype and the value of a computed number, but not its spelling. */
function byValue(term: Term | undefined): Term | undefined {
  if (!term || !isLiteral(term) || !NUMERIC.includes(datatypeOf(term)) || !NUMERAL.test(textOf(term))) return term;
  return literal(new Big(textOf(term).replace(/^\+/, '')).toString(), datatypeOf(term));
}

function distinct(rows: Row[]): Row[] {
  return [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];
}
