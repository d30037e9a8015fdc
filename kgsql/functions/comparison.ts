import { datatypeOf } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import type { Dialect } from '../dialect.js';
import { compareDurations, dependsOnMonthLength } from './dates/duration.js';
import { compareMoments, dependsOnZone } from './dates/moment.js';
import { compareNumbers } from './numbers/arithmetic.js';
import { isNonZero, numberTypeOf } from './numbers/number.js';
import { compareText, compareValues } from './order.js';
import { isLiteralValue, partValuesOf, type Value } from './value.js';

/** `=`. In SPARQL it is undefined if the answer depends on an unknown datatype or a missing zone; in KGSQL it never is. */
export function equals(left: Value, right: Value, dialect: Dialect): boolean | undefined {
  if (left.kind === 'opaque' || right.kind === 'opaque') {
    if (left.term === right.term) return true;
    return dialect === 'sparql' && mayEqualOpaque(left) && mayEqualOpaque(right) ? undefined : false;
  }
  if (left.kind !== right.kind) return false;
  if (left.kind === 'tripleTerm' && right.kind === 'tripleTerm') {
    const others = partValuesOf(right);
    const outcomes = partValuesOf(left).map((part, index) => equals(part, others[index], dialect));
    return outcomes.includes(false) ? false : outcomes.includes(undefined) ? undefined : true;
  }
  if (!isLiteralValue(left)) return left.term === right.term;
  if (left.kind === 'string' && right.kind === 'string') {
    return left.text === right.text && left.language === right.language;
  }
  const order = compare(left, right, dialect);
  const lacksZone =
    order === undefined && left.kind === 'moment' && right.kind === 'moment' && left.type === right.type;
  return lacksZone ? undefined : order === 0;
}

/** What `<`, `<=`, `>` and `>=` test: negative, zero, positive or NaN, and undefined for values that have no order. */
export function compare(left: Value, right: Value, dialect: Dialect): number | undefined {
  if (left.kind === 'number' && right.kind === 'number') return compareNumbers(left, right);
  if (left.kind === 'string' && right.kind === 'string') {
    return left.language === right.language ? compareText(left.text, right.text) : undefined;
  }
  if (left.kind === 'moment' && right.kind === 'moment') {
    if (left.type !== right.type || (dialect === 'sparql' && dependsOnZone(left, right))) return undefined;
    return compareMoments(left, right);
  }
  if (left.kind === 'duration' && right.kind === 'duration') {
    return dependsOnMonthLength(left, right) ? undefined : compareDurations(left, right);
  }
  return left.kind === 'boolean' && right.kind === 'boolean' ? compareValues(left, right) : undefined;
}

/** By the rule of SPARQL 1.1. */
export function effectiveBooleanValue(value: Value | undefined): boolean | undefined {
  switch (value?.kind) {
    case 'boolean':
      return value.truth;
    case 'number':
      return isNonZero(value);
    case 'string':
      return value.text !== '';
    case 'opaque': {
      const datatype = datatypeOf(value.term);
      return datatype === XSD.boolean || numberTypeOf(datatype) ? false : undefined;
    }
    default:
      return undefined;
  }
}

/** By the rule of SPARQL 1.2, in which a string with a language and an ill-typed literal have none. */
export function strictBooleanValue(value: Value | undefined): boolean | undefined {
  const hasNone = value?.kind === 'opaque' || (value?.kind === 'string' && value.language !== '');
  return hasNone ? undefined : effectiveBooleanValue(value);
}

/** Whether a literal of an unknown datatype could mean this value. It cannot mean a node or a string with a language. */
function mayEqualOpaque(value: Value): boolean {
  return value.kind === 'string' ? value.language === '' : isLiteralValue(value);
}
