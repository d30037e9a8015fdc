import { literal } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { addTemporal, divideTemporal, multiplyTemporal, negateDuration, subtractTemporal } from './dates/arithmetic.js';
import { DATE_FUNCTIONS } from './dates/functions.js';
import { add, divide, multiply, negate, subtract } from './numbers/arithmetic.js';
import { NUMBER_FUNCTIONS } from './numbers/functions.js';
import { isNonZero, type NumberValue } from './numbers/number.js';
import { PATH_FUNCTIONS } from './paths.js';
import { RegexCall } from './regex/regex.js';
import type { Scope } from './scope.js';
import { STRING_FUNCTIONS } from './strings/functions.js';
import { TERM_FUNCTIONS } from './terms.js';
import { type Value, valueOfTerm } from './value.js';

/** A function that evaluates all of its arguments, and is undefined if any of them is. */
export type StrictFunction = (...args: Value[]) => Value | undefined;

type Binary<Operand> = (left: Operand, right: Operand) => Value | undefined;

/**
 * The functions that need only their arguments. To add one, list it in `algebra/builtins.ts` and write it in the table
 * of its subject. The compiler reports a listed function that is in no table.
 */
const FUNCTIONS = {
  ...TERM_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...NUMBER_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...PATH_FUNCTIONS,
} satisfies Record<string, StrictFunction>;

export type StrictName = keyof typeof FUNCTIONS | '+' | '-' | '*' | '/' | 'NOW' | 'REGEX' | 'REPLACE';

/** Called once for each call in an expression, so the result may keep state from row to row. */
export function strictFunction(name: StrictName, scope: Scope): StrictFunction {
  switch (name) {
    case '+':
      return signOrOperator(unaryPlus, operator(add, addTemporal));
    case '-':
      return signOrOperator(unaryMinus, operator(subtract, subtractTemporal));
    case '*':
      return operator(multiply, multiplyTemporal);
    case '/':
      return operator(scope.dialect === 'sparql' ? divide : divideUnlessByZero, divideTemporal);
    case 'NOW': {
      const now = valueOfTerm(literal(scope.now.toISOString(), XSD.dateTime));
      return () => now;
    }
    case 'REGEX':
    case 'REPLACE': {
      const call = new RegexCall(scope);
      return name === 'REGEX' ? call.test.bind(call) : call.replace.bind(call);
    }
    default:
      return FUNCTIONS[name];
  }
}

/** Date arithmetic is slow and its operands are often constant, as in `NOW() - "P1Y"`, so the last result is kept. */
function operator(onNumbers: Binary<NumberValue>, onTemporal: Binary<Value>): Binary<Value> {
  let last: { left: Value; right: Value; result: Value | undefined } | undefined;
  return (left, right) => {
    if (left.kind === 'number' && right.kind === 'number') return onNumbers(left, right);
    if (left.kind === 'string' || right.kind === 'string') return undefined;
    if (last?.left !== left || last.right !== right) last = { left, right, result: onTemporal(left, right) };
    return last.result;
  };
}

function signOrOperator(sign: StrictFunction, binary: Binary<Value>): StrictFunction {
  return (left: Value, right?: Value) => (right === undefined ? sign(left) : binary(left, right));
}

function unaryPlus(value: Value): Value | undefined {
  return value.kind === 'number' || value.kind === 'duration' ? value : undefined;
}

function unaryMinus(value: Value): Value | undefined {
  if (value.kind === 'number') return negate(value);
  return value.kind === 'duration' ? negateDuration(value) : undefined;
}

/** In KGSQL a division by zero is undefined for doubles too. */
function divideUnlessByZero(left: NumberValue, right: NumberValue): Value | undefined {
  return isNonZero(right) || Number.isNaN(right.nearest) ? divide(left, right) : undefined;
}
