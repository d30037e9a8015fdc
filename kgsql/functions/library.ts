import { literal } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { DATE_FUNCTIONS } from './dates/functions.js';
import { absolute, add, ceiling, divide, floor, multiply, negate, round, subtract } from './numbers/arithmetic.js';
import { floatingValue, isNonZero, type NumberValue } from './numbers/number.js';
import type { Scope } from './scope.js';
import { STRING_FUNCTIONS } from './strings/functions.js';
import { RegexCall } from './strings/regex.js';
import { TERM_FUNCTIONS } from './terms.js';
import { type Value, valueOfTerm } from './value.js';

/** A function that evaluates all of its arguments, and is undefined if any of them is. */
export type StrictFunction = (...args: Value[]) => Value | undefined;

type Binary = (left: NumberValue, right: NumberValue) => Value | undefined;
type Unary = (value: NumberValue) => Value;

const CONTEXT_FREE = {
  ...TERM_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...DATE_FUNCTIONS,
  '+': signOrOperator((value) => value, add),
  '-': signOrOperator(negate, subtract),
  '*': onNumbers(multiply),
  ABS: onNumber(absolute),
  CEIL: onNumber(ceiling),
  FLOOR: onNumber(floor),
  ROUND: onNumber(round),
  RAND: (): Value => floatingValue('double', Math.random()),
} satisfies Record<string, StrictFunction>;

export type StrictName = keyof typeof CONTEXT_FREE | '/' | 'NOW' | 'REGEX' | 'REPLACE';

export function strictFunction(name: StrictName, scope: Scope): StrictFunction {
  switch (name) {
    case '/':
      return onNumbers(scope.dialect === 'sparql' ? divide : divideUnlessByZero);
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
      return CONTEXT_FREE[name];
  }
}

/** In KGSQL a division by zero is undefined for doubles too. */
function divideUnlessByZero(left: NumberValue, right: NumberValue): Value | undefined {
  return isNonZero(right) || Number.isNaN(right.nearest) ? divide(left, right) : undefined;
}

function onNumber(apply: Unary): StrictFunction {
  return (value) => (value.kind === 'number' ? apply(value) : undefined);
}

function onNumbers(apply: Binary): StrictFunction {
  return (left, right) => (left.kind === 'number' && right.kind === 'number' ? apply(left, right) : undefined);
}

function signOrOperator(sign: Unary, operator: Binary): StrictFunction {
  return (left: Value, right?: Value) => {
    if (left.kind !== 'number') return undefined;
    if (right === undefined) return sign(left);
    return right.kind === 'number' ? operator(left, right) : undefined;
  };
}
