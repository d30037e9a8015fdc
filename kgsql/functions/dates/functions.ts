import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { Decimal } from '../numbers/decimal.js';
import { exactValue, integerValue } from '../numbers/number.js';
import { isSimpleString, stringValue, type Value, valueOfTerm } from '../value.js';
import { inZone } from './arithmetic.js';
import type { Integer } from './calendar.js';
import { type DurationParts, durationValue, partsOfDuration } from './duration.js';
import { formatFraction, hasPart, type MomentPart, type MomentValue, momentValue, zoneSeconds } from './moment.js';

type Unary = (value: Value) => Value | undefined;

export const DATE_FUNCTIONS = {
  YEAR: accessor('year', 'years', ({ year }) => integer(year)),
  MONTH: accessor('month', 'months', ({ month }) => integer(month)),
  DAY: accessor('day', 'days', ({ day }) => integer(day)),
  HOURS: accessor('time', 'hours', ({ hours }) => integer(hours)),
  MINUTES: accessor('time', 'minutes', ({ minutes }) => integer(minutes)),
  SECONDS: accessor('time', 'seconds', (moment) => decimal(moment.seconds + formatFraction(moment))),
  TIMEZONE: zoneAsDuration,
  TZ: (value: Value): Value | undefined => (value.kind === 'moment' ? stringValue(value.zone) : undefined),
  ADJUST: adjust,
};

/** A function that reads one part of a moment or of a duration. It is undefined for a type that lacks the part. */
function accessor(part: MomentPart, ofDuration: keyof DurationParts, ofMoment: (moment: MomentValue) => Value): Unary {
  const lackingType = part === 'year' || part === 'month' ? 'dayTimeDuration' : 'yearMonthDuration';
  return (value) => {
    if (value.kind === 'moment') return hasPart(value.type, part) ? ofMoment(value) : undefined;
    if (value.kind !== 'duration' || value.type === lackingType) return undefined;
    const amount = partsOfDuration(value)[ofDuration];
    return typeof amount === 'bigint' ? integer(amount) : decimal(amount.toString());
  };
}

function zoneAsDuration(value: Value): Value | undefined {
  if (value.kind !== 'moment' || value.zone === '') return undefined;
  return durationValue('dayTimeDuration', 0n, new Decimal(BigInt(zoneSeconds(value.zone))));
}

/** Moves a moment to another zone. The empty string removes its zone. */
function adjust(moment: Value, zone: Value): Value | undefined {
  if (moment.kind !== 'moment') return undefined;
  if (zone.kind === 'duration') return inZone(moment, zone);
  return isSimpleString(zone) && zone.text === '' ? momentValue(moment.type, { ...moment, zone: '' }) : undefined;
}

function integer(amount: Integer): Value {
  return typeof amount === 'number' ? integerValue(amount) : exactValue('integer', new Decimal(amount));
}

function decimal(digits: string): Value {
  return valueOfTerm(literal(digits, XSD.decimal));
}
