import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { integerValue } from '../numbers/number.js';
import { stringValue, type Value, valueOfTerm } from '../value.js';
import { type MomentType, type MomentValue, minutesAheadOfUtc, spellFraction } from './moment.js';

export const DATE_FUNCTIONS = {
  YEAR: part(({ year }) => integerValue(year), 'time'),
  MONTH: part(({ month }) => integerValue(month), 'time'),
  DAY: part(({ day }) => integerValue(day), 'time'),
  HOURS: part(({ hours }) => integerValue(hours), 'date'),
  MINUTES: part(({ minutes }) => integerValue(minutes), 'date'),
  SECONDS: part((moment) => valueOfTerm(literal(moment.seconds + spellFraction(moment), XSD.decimal)), 'date'),
  TIMEZONE: part(({ zone }) => (zone ? durationOfMinutes(minutesAheadOfUtc(zone)) : undefined)),
  TZ: part(({ zone }) => stringValue(zone)),
};

function part(
  read: (moment: MomentValue) => Value | undefined,
  absentFrom?: MomentType,
): (value: Value) => Value | undefined {
  return (value) => (value.kind === 'moment' && value.type !== absentFrom ? read(value) : undefined);
}

function durationOfMinutes(total: number): Value {
  const hours = Math.floor(Math.abs(total) / 60);
  const minutes = Math.abs(total) % 60;
  const length = `${hours ? `${hours}H` : ''}${minutes ? `${minutes}M` : ''}` || '0S';
  return valueOfTerm(literal(`${total < 0 ? '-' : ''}PT${length}`, XSD.dayTimeDuration));
}
