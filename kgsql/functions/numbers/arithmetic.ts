import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { checkDigitsToMultiply } from '../guards.js';
import type { Decimal } from './decimal.js';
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
    checkDigitsToMultiply(left.length + right.length);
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
  return isSafeInteger(value) ? integerValue(-value.nearest) : exactValue(value.type, exactOf(value).negated());
}

export function absolute(value: NumberValue): NumberValue {
  if (isFloating(value.type)) return floatingValue(value.type, Math.abs(value.nearest));
  return isSafeInteger(value)
    ? integerValue(Math.abs(value.nearest))
    : exactValue(value.type, exactOf(value).absolute());
}

export const ceiling = rounding(Math.ceil, (value) => value.negated().floor().negated());
export const floor = rounding(Math.floor, (value) => value.floor());
/** A half goes towards positive infinity. */
export const round = rounding(Math.round, (value) => value.rounded());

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
  return exactOf(left).compare(exactOf(right));
}

function operation(
  onDoubles: (left: number, right: number) => number,
  onExact: (left: Decimal, right: Decimal) => Decimal,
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
  onExact: (value: Decimal) => Decimal,
): (value: NumberValue) => NumberValue {
  return (value) => {
    if (isFloating(value.type)) return floatingValue(value.type, onDouble(value.nearest));
    if (isSafeInteger(value)) return integerValue(value.nearest);
    const whole = onExact(exactOf(value));
    // A whole decimal is written without ".0" here, as the W3C's tests expect.
    return { ...exactValue(value.type, whole), term: literal(whole.toString(), XSD[value.type]) };
  };
}

export function quotient(dividend: Decimal, divisor: Decimal): Decimal {
  checkDigitsToMultiply(dividend.length + 4 * divisor.length);
  return dividend.dividedBy(divisor, QUOTIENT_PLACES);
}

function commonType({ type: left }: NumberValue, { type: right }: NumberValue): NumberType {
  if (left === right) return left;
  if (left === 'double' || right === 'double') return 'double';
  return left === 'float' || right === 'float' ? 'float' : 'decimal';
}

function promote(value: NumberValue, type: NumberType): number {
  return type === 'float' ? Math.fround(value.nearest) : value.nearest;
}
