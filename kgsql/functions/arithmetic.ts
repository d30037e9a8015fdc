import Big from 'big.js';
import { literal } from '../../storage/term.js';
import { XSD } from '../../storage/vocabulary.js';
import { checkDigitsToMultiply } from './guards.js';
import {
  exactOf,
  exactValue,
  floatingValue,
  integerValue,
  isFloating,
  isNonZero,
  isSafeInteger,
  type NumberType,
  type NumberValue,
} from './number.js';

type Operation = (left: NumberValue, right: NumberValue) => NumberValue;

/** The decimal places of a quotient that does not end, after any leading zeros. */
const QUOTIENT_PLACES = 24;
/** A constructor of our own, as the precision of division is a setting of the constructor. */
const Dividend = Big();

export const add: Operation = operation(
  (left, right) => left + right,
  (left, right) => left.plus(right),
);

export const subtract: Operation = operation(
  (left, right) => left - right,
  (left, right) => left.minus(right),
);

export const multiply: Operation = operation(
  (left, right) => left * right,
  (left, right) => {
    checkDigitsToMultiply(digitsOf(left) + digitsOf(right));
    return left.times(right);
  },
);

export function divide(left: NumberValue, right: NumberValue): NumberValue | undefined {
  const type = commonType(left, right);
  if (isFloating(type)) return floatingValue(type, promote(left, type) / promote(right, type));
  return isNonZero(right) ? exactValue('decimal', quotient(exactOf(left), exactOf(right))) : undefined;
}

export function negate(value: NumberValue): NumberValue {
  if (isFloating(value.type)) return floatingValue(value.type, -value.nearest);
  return isSafeInteger(value) ? integerValue(-value.nearest) : exactValue(value.type, exactOf(value).neg());
}

export function absolute(value: NumberValue): NumberValue {
  if (isFloating(value.type)) return floatingValue(value.type, Math.abs(value.nearest));
  return isSafeInteger(value) ? integerValue(Math.abs(value.nearest)) : exactValue(value.type, exactOf(value).abs());
}

export const ceiling = rounding(Math.ceil, (value) => roundDown(value.neg()).neg());
export const floor = rounding(Math.floor, roundDown);
/** A half goes towards positive infinity. */
export const round = rounding(Math.round, (value) => roundDown(value.plus(0.5)));

/** Negative, zero or positive, after XPath's promotion to a common type; NaN if either number is. */
export function compareNumbers(left: NumberValue, right: NumberValue): number {
  const type = commonType(left, right);
  const first = promote(left, type);
  const second = promote(right, type);
  if (first !== second) return first - second;
  return isFloating(type) ? 0 : compareClose(left, right);
}

/** Compares two integers or decimals that have the same nearest double. */
export function compareClose(left: NumberValue, right: NumberValue): number {
  if (isSafeInteger(left) && isSafeInteger(right)) return 0;
  if (left.term !== undefined && left.term === right.term) return 0;
  return exactOf(left).cmp(exactOf(right));
}

function operation(
  onDoubles: (left: number, right: number) => number,
  onExact: (left: Big, right: Big) => Big,
): Operation {
  return (left, right) => {
    if (isSafeInteger(left) && isSafeInteger(right)) {
      const result = onDoubles(left.nearest, right.nearest);
      if (Number.isSafeInteger(result)) return integerValue(result);
    }
    const type = commonType(left, right);
    if (isFloating(type)) return floatingValue(type, onDoubles(promote(left, type), promote(right, type)));
    return exactValue(type, onExact(exactOf(left), exactOf(right)));
  };
}

function rounding(
  onDouble: (value: number) => number,
  onExact: (value: Big) => Big,
): (value: NumberValue) => NumberValue {
  return (value) => {
    if (isFloating(value.type)) return floatingValue(value.type, onDouble(value.nearest));
    if (isSafeInteger(value)) return integerValue(value.nearest);
    const whole = onExact(exactOf(value));
    // A whole decimal is spelled without ".0" here, as the W3C's tests have it.
    return { ...exactValue(value.type, whole), term: literal(whole.toFixed(), XSD[value.type]) };
  };
}

function roundDown(value: Big): Big {
  return value.round(0, value.s < 0 ? Big.roundUp : Big.roundDown);
}

/** Exact whenever the quotient ends, which it does within four places for each digit of the divisor, or never. */
function quotient(dividend: Big, divisor: Big): Big {
  checkDigitsToMultiply(digitsOf(dividend) + 4 * digitsOf(divisor));
  const leadingZeros = divisor.e - dividend.e;
  const places = QUOTIENT_PLACES + Math.max(0, leadingZeros);
  Dividend.DP = Math.max(places + 1, leadingZeros + dividend.c.length + 4 * divisor.c.length);
  Dividend.RM = Big.roundDown;
  const result = new Dividend(dividend).div(divisor);
  return result.times(divisor).eq(dividend) ? result : result.round(places, Big.roundHalfUp);
}

/** The digits of the number written out in full. */
function digitsOf({ c: digits, e: exponent }: Big): number {
  return exponent < 0 ? digits.length - exponent : Math.max(digits.length, exponent + 1);
}

function commonType({ type: left }: NumberValue, { type: right }: NumberValue): NumberType {
  if (left === right) return left;
  if (left === 'double' || right === 'double') return 'double';
  return left === 'float' || right === 'float' ? 'float' : 'decimal';
}

function promote(value: NumberValue, type: NumberType): number {
  return type === 'float' ? Math.fround(value.nearest) : value.nearest;
}
