// Arithmetic on dates, times and durations, as in sections 8 and 9 of XPath's Functions and Operators 3.1.

import { checkDigitsToRead } from '../guards.js';
import { quotient } from '../numbers/arithmetic.js';
import { Decimal } from '../numbers/decimal.js';
import { exactOf, exactValue, isFloating, isNonZero, type NumberValue } from '../numbers/number.js';
import type { Value } from '../value.js';
import { addMonths, dateAndTimeAt } from './calendar.js';
import { type DurationValue, durationValue } from './duration.js';
import {
  formatZone,
  instantOf,
  MAX_ZONE_SECONDS,
  type MomentType,
  type MomentValue,
  momentValue,
  zoneSeconds,
} from './moment.js';

/** XPath has no arithmetic on the other types, such as `xsd:gYear`. */
const TYPES_WITH_ARITHMETIC: ReadonlySet<MomentType> = new Set(['dateTime', 'date', 'time']);

export function addTemporal(left: Value, right: Value): Value | undefined {
  if (left.kind === 'moment' && right.kind === 'duration') return shift(left, right);
  if (left.kind !== 'duration') return undefined;
  if (right.kind === 'moment') return shift(right, left);
  return right.kind === 'duration' ? addDurations(left, right) : undefined;
}

export function subtractTemporal(left: Value, right: Value): Value | undefined {
  if (right.kind === 'duration') return addTemporal(left, negateDuration(right));
  if (left.kind !== 'moment' || right.kind !== 'moment') return undefined;
  if (left.type !== right.type || !TYPES_WITH_ARITHMETIC.has(left.type)) return undefined;
  const whole = new Decimal(BigInt(left.instant) - BigInt(right.instant));
  return durationValue('dayTimeDuration', 0n, whole.plus(fractionOf(left)).minus(fractionOf(right)));
}

export function multiplyTemporal(left: Value, right: Value): Value | undefined {
  const [duration, factor] = left.kind === 'duration' ? [left, right] : [right, left];
  if (duration.kind !== 'duration' || factor.kind !== 'number' || !isFiniteNumber(factor)) return undefined;
  return scale(duration, (amount) => amount.times(exactOf(factor)));
}

export function divideTemporal(left: Value, right: Value): Value | undefined {
  if (left.kind !== 'duration') return undefined;
  if (right.kind === 'duration') return ratio(left, right);
  if (right.kind !== 'number' || !isNonZero(right)) return undefined;
  return scale(left, (amount) => (isFiniteNumber(right) ? quotient(amount, exactOf(right)) : Decimal.ZERO));
}

export function negateDuration({ type, months, seconds }: DurationValue): DurationValue {
  return durationValue(type, -months, seconds.negated());
}

/** The same instant in the zone that is `offset` ahead of UTC. A moment with no zone keeps its clock time. */
export function inZone(moment: MomentValue, offset: DurationValue): MomentValue | undefined {
  const seconds = offset.seconds.toNumber();
  if (offset.months !== 0n || seconds % 60 !== 0 || Math.abs(seconds) > MAX_ZONE_SECONDS) return undefined;
  const change = moment.zone === '' ? 0 : seconds - zoneSeconds(moment.zone);
  const fields = dateAndTimeAt(BigInt(instantOf(moment, '')) + BigInt(change));
  return momentValue(moment.type, { ...fields, fraction: moment.fraction, zone: formatZone(seconds) });
}

/** Adds the months first and then the seconds, and keeps the zone. A time wraps around at midnight. */
function shift(moment: MomentValue, duration: DurationValue): MomentValue | undefined {
  if (!TYPES_WITH_ARITHMETIC.has(moment.type)) return undefined;
  if (moment.type === 'time' && (duration.months !== 0n || duration.type === 'yearMonthDuration')) return undefined;
  const start = instantOf({ ...moment, ...addMonths(moment, duration.months) }, '');
  const end = new Decimal(BigInt(start)).plus(fractionOf(moment)).plus(duration.seconds);
  const whole = end.floor();
  const fraction = end.minus(whole).toString().slice('0.'.length);
  return momentValue(moment.type, { ...dateAndTimeAt(whole.toBigInt()), fraction, zone: moment.zone });
}

function addDurations(left: DurationValue, right: DurationValue): DurationValue | undefined {
  const months = left.months + right.months;
  const seconds = left.seconds.plus(right.seconds);
  // XSD cannot write a duration such as a month less a day.
  if (months * BigInt(seconds.sign) < 0n) return undefined;
  return durationValue(left.type === right.type ? left.type : 'duration', months, seconds);
}

/** Months are rounded to a whole number. */
function scale({ type, months, seconds }: DurationValue, apply: (amount: Decimal) => Decimal): DurationValue {
  return durationValue(type, apply(new Decimal(months)).rounded().toBigInt(), apply(seconds));
}

function ratio(left: DurationValue, right: DurationValue): NumberValue | undefined {
  if (left.months === 0n && right.months === 0n) {
    return right.seconds.isZero ? undefined : exactValue('decimal', quotient(left.seconds, right.seconds));
  }
  if (!left.seconds.isZero || !right.seconds.isZero || right.months === 0n) return undefined;
  return exactValue('decimal', quotient(new Decimal(left.months), new Decimal(right.months)));
}

function fractionOf({ fraction }: MomentValue): Decimal {
  checkDigitsToRead(fraction.length);
  return Decimal.parse(`0.${fraction}`);
}

function isFiniteNumber({ type, nearest }: NumberValue): boolean {
  return !isFloating(type) || Number.isFinite(nearest);
}
