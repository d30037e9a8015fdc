import { datatypeOf, textOf } from '../../core/terms/term.js';
import { compareDurations } from './dates/duration.js';
import { compareMoments, type MomentType } from './dates/moment.js';
import { compareClose } from './numbers/arithmetic.js';
import { Decimal } from './numbers/decimal.js';
import { exactOf, isFloating, type NumberValue } from './numbers/number.js';
import { partValuesOf, type Value } from './value.js';

const BLOCK = 1024;

const RANKS: Readonly<Record<Value['kind'], number>> = {
  blankNode: 1,
  iri: 2,
  number: 3,
  boolean: 4,
  moment: 5,
  duration: 6,
  string: 7,
  opaque: 8,
  tripleTerm: 9,
};

/** The types that have a year share one timeline. Each of the others is sorted by itself, after them. */
const MOMENT_RANKS: Readonly<Record<MomentType, number>> = {
  dateTime: 1,
  date: 1,
  gYearMonth: 1,
  gYear: 1,
  time: 2,
  gMonthDay: 3,
  gMonth: 4,
  gDay: 5,
};

/** The order of ORDER BY, MIN and MAX: a total preorder that agrees with `<` wherever that is true. */
export function compareValues(left: Value | undefined, right: Value | undefined): number {
  if (left === undefined || right === undefined) return Number(left !== undefined) - Number(right !== undefined);
  if (left.kind === 'number' && right.kind === 'number') return orderNumbers(left, right);
  if (left.kind === 'string' && right.kind === 'string') {
    return compareText(left.text, right.text) || compareText(left.language, right.language);
  }
  if (left.kind !== right.kind) return RANKS[left.kind] - RANKS[right.kind];
  if (left.kind === 'boolean' && right.kind === 'boolean') return Number(left.truth) - Number(right.truth);
  if (left.kind === 'duration' && right.kind === 'duration') return compareDurations(left, right);
  if (left.kind === 'moment' && right.kind === 'moment') {
    return MOMENT_RANKS[left.type] - MOMENT_RANKS[right.type] || compareMoments(left, right);
  }
  if (left.kind === 'opaque' && right.kind === 'opaque') {
    const byDatatype = compareText(datatypeOf(left.term), datatypeOf(right.term));
    return byDatatype || compareText(textOf(left.term), textOf(right.term));
  }
  if (left.kind === 'tripleTerm' && right.kind === 'tripleTerm') {
    const others = partValuesOf(right);
    return partValuesOf(left).reduce((order, part, index) => order || compareValues(part, others[index]), 0);
  }
  return compareText(left.term as string, right.term as string);
}

/** By code point, where JavaScript's `<` goes by UTF-16 unit. */
export function compareText(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  let index = 0;
  // A long common start is passed in blocks, which the runtime compares far faster.
  while (index + BLOCK < shared && left.slice(index, index + BLOCK) === right.slice(index, index + BLOCK))
    index += BLOCK;
  for (; index < shared; index++) {
    if (left.charCodeAt(index) !== right.charCodeAt(index)) {
      return (left.codePointAt(index) as number) - (right.codePointAt(index) as number);
    }
  }
  return left.length - right.length;
}

/** Compares exactly. `<` first rounds to a common type, which could give a = b and b = c but a < c. NaN comes first. */
function orderNumbers(left: NumberValue, right: NumberValue): number {
  if (left.nearest < right.nearest) return -1;
  if (left.nearest > right.nearest) return 1;
  if (left.nearest !== right.nearest) return Number(Number.isNaN(right.nearest)) - Number(Number.isNaN(left.nearest));
  if (isFloating(left.type)) return isFloating(right.type) ? 0 : compareWithExact(left.nearest, right);
  return isFloating(right.type) ? 0 - compareWithExact(right.nearest, left) : compareClose(left, right);
}

function compareWithExact(floating: number, exact: NumberValue): number {
  return Number.isFinite(floating) ? Decimal.parse(String(floating)).compare(exactOf(exact)) : Math.sign(floating);
}
