import { KgsqlError } from '../../../core/runtime/errors.js';
import { datatypeOf, isLiteral } from '../../../core/terms/term.js';
import type { Expression } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { someExpression } from '../../algebra/traverse.js';
import { numberTypeOf } from '../../functions/numbers/number.js';
import { valueOfTerm } from '../../functions/value.js';
import { unionOf } from '../../plan/analysis/names.js';
import { variablesIn } from '../../plan/analysis/variables.js';
import { describeTerm } from '../../plan/describe.js';
import { adviceOnMistake, type FilterRow } from './filter-mistakes.js';

const ARITHMETIC = new Set(['+', '-', '*', '/', 'ABS', 'ROUND', 'CEIL', 'FLOOR']);
const COMPARISONS = new Set(['<', '<=', '>', '>=']);

/** The error for a row on which `expression`, a conjunct of the filter written as `text`, has no Boolean value. */
export function undefinedFilter(expression: Expression, text: string, row: FilterRow): KgsqlError {
  const read = readVariables(expression);
  const values = [...unionOf(read, row.keys())]
    .filter((name) => !isHidden(name) && (row.get(name) !== undefined || read.includes(name)))
    .map((name) => {
      const term = row.get(name);
      return term === undefined ? `?${name} is unbound` : `?${name} = ${describeTerm(term)}`;
    });
  const guard = guardFor(expression, row);
  const operand = text.includes('||') ? `(${text})` : text;
  const remedy = guard ? `${guard} && ${operand}` : `COALESCE(${operand} && true, false)`;
  const where = values.length > 0 ? ` where ${values.join(', ')}` : '';
  const advice = adviceOnMistake(expression, row) ?? `To skip such rows, write FILTER(${remedy}).`;
  const message = `The filter ${text} is undefined${where}. ${advice}`;
  return new KgsqlError('UNDEFINED_FILTER', message, { expression: text });
}

/** Those that the expression reads itself, as opposed to those of an EXISTS. */
function readVariables(expression: Expression): string[] {
  const reads = (name: string): boolean => someExpression(expression, (part) => isVariable(part, name));
  return [...variablesIn(expression)].filter(reads);
}

function guardFor(expression: Expression, row: FilterRow): string | undefined {
  const isNumber = (part: Expression): boolean => {
    const term = part.kind === 'constant' ? part.term : part.kind === 'variable' ? row.get(part.name) : undefined;
    return term !== undefined && isLiteral(term) && numberTypeOf(datatypeOf(term)) !== undefined;
  };
  const hasCall = (test: (name: string, args: readonly Expression[]) => boolean): boolean =>
    someExpression(expression, (part) => part.kind === 'call' && test(part.name, part.args));

  for (const name of readVariables(expression).filter((each) => !isHidden(each))) {
    const term = row.get(name);
    if (term === undefined) return `bound(?${name})`;
    const wantsNumber = (operator: string, args: readonly Expression[]): boolean =>
      (ARITHMETIC.has(operator) || (COMPARISONS.has(operator) && args.some(isNumber))) &&
      args.some((part) => isVariable(part, name) && !isNumber(part));
    const isTemporal = ['moment', 'duration'].includes(valueOfTerm(term).kind);
    if (!isTemporal && hasCall(wantsNumber)) return `isNumeric(?${name})`;
    const isZero = /^"[-+]?[0.]+"/.test(term);
    if (isZero && hasCall((operator, args) => operator === '/' && isVariable(args[1], name))) return `?${name} != 0`;
  }
  return undefined;
}

function isVariable(expression: Expression, name: string): boolean {
  return expression.kind === 'variable' && expression.name === name;
}
