import type { Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { withoutTrailingZeros } from '../numbers/decimal.js';

export type MomentType = 'dateTime' | 'date' | 'time';

/** A date is its first instant, and a time lies on one fixed day. */
export interface MomentValue {
  readonly kind: 'moment';
  readonly term: Term;
  readonly type: MomentType;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
  /** The digits after the seconds' point, without trailing zeros, so that they order as text. */
  readonly fraction: string;
  /** As written: `Z`, `-08:00` or empty. */
  readonly zone: string;
  /** Whole seconds since 1970, in UTC if there is no zone. */
  readonly instant: number;
}

/** Years of up to eight digits keep `instant` exact. */
const DATE = String.raw`(?<year>-?(?:[1-9]\d{4,7}|\d{4}))-(?<month>0[1-9]|1[0-2])-(?<day>0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`(?<hours>[01]\d|2[0-4]):(?<minutes>[0-5]\d):(?<seconds>[0-5]\d)(?:\.(?<fraction>\d+))?`;
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))`;
const FORMS = new Map<string, readonly [MomentType, RegExp]>([
  [XSD.dateTime, ['dateTime', new RegExp(`^${DATE}T${TIME}${ZONE}?$`)]],
  [`${STANDARD_PREFIXES.xsd}dateTimeStamp`, ['dateTime', new RegExp(`^${DATE}T${TIME}${ZONE}$`)]],
  [XSD.date, ['date', new RegExp(`^${DATE}${ZONE}?$`)]],
  [XSD.time, ['time', new RegExp(`^${TIME}${ZONE}?$`)]],
]);

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const CALENDAR_CYCLE_YEARS = 400;
const CALENDAR_CYCLE_DAYS = 146_097;
const DAY_MS = 86_400_000;
const MAX_ZONE_SECONDS = 14 * 3600;

export function isMomentType(datatype: Term): boolean {
  return FORMS.has(datatype);
}

export function parseMoment(term: Term, text: string, datatype: Term): MomentValue | undefined {
  const [type, syntax] = FORMS.get(datatype) ?? [];
  const parts: Partial<Record<string, string>> | undefined = syntax?.exec(text)?.groups;
  if (type === undefined || parts === undefined) return undefined;
  const [hours, minutes, seconds] = [Number(parts.hours ?? 0), Number(parts.minutes ?? 0), Number(parts.seconds ?? 0)];
  const fraction = withoutTrailingZeros(parts.fraction ?? '');
  if (hours === 24 && (minutes > 0 || seconds > 0 || fraction !== '')) return undefined;

  let [year, month, day] = [Number(parts.year ?? 1972), Number(parts.month ?? 1), Number(parts.day ?? 1)];
  if (day > daysInMonth(year, month)) return undefined;
  if (hours === 24 && type !== 'time' && ++day > daysInMonth(year, month)) {
    [year, month, day] = month === 12 ? [year + 1, 1, 1] : [year, month + 1, 1];
  }
  const zone = parts.zone ?? '';
  const localMinutes = (daysSince1970(year, month, day) * 24 + (hours % 24)) * 60 + minutes;
  const instant = (localMinutes - minutesAheadOfUtc(zone)) * 60 + seconds;
  return {
    kind: 'moment',
    term,
    type,
    year: year + 0,
    month,
    day,
    hours: hours % 24,
    minutes,
    seconds,
    fraction,
    zone,
    instant,
  };
}

export function minutesAheadOfUtc(zone: string): number {
  if (zone.length <= 1) return 0;
  return (zone[0] === '-' ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
}

/** Takes a missing zone to be UTC. */
export function compareMoments(left: MomentValue, right: MomentValue): number {
  if (left.instant !== right.instant || left.fraction === right.fraction) return left.instant - right.instant;
  return left.fraction < right.fraction ? -1 : 1;
}

/** Whether one moment lacks a zone, and the order of the two depends on what it is. */
export function dependsOnZone(left: MomentValue, right: MomentValue): boolean {
  return (left.zone === '') !== (right.zone === '') && Math.abs(left.instant - right.instant) <= MAX_ZONE_SECONDS;
}

/** The canonical form of a moment, or of as much of it as `type` holds. */
export function spellMoment(moment: MomentValue, type: MomentType): string {
  const date = `${moment.year < 0 ? '-' : ''}${pad(Math.abs(moment.year), 4)}-${pad(moment.month)}-${pad(moment.day)}`;
  const time = `${pad(moment.hours)}:${pad(moment.minutes)}:${pad(moment.seconds)}${spellFraction(moment)}`;
  const zone = moment.zone.endsWith('00:00') ? 'Z' : moment.zone;
  return { dateTime: `${date}T${time}`, date, time }[type] + zone;
}

export function spellFraction({ fraction }: MomentValue): string {
  return fraction && `.${fraction}`;
}

function daysInMonth(year: number, month: number): number {
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_IN_MONTH[month - 1] + Number(month === 2 && isLeapYear);
}

/** The calendar repeats, so any year can stand in one cycle that `Date` handles. */
function daysSince1970(year: number, month: number, day: number): number {
  const cycles = Math.floor((year - 2000) / CALENDAR_CYCLE_YEARS);
  return Date.UTC(year - cycles * CALENDAR_CYCLE_YEARS, month - 1, day) / DAY_MS + cycles * CALENDAR_CYCLE_DAYS;
}

function pad(value: number, width = 2): string {
  return String(value).padStart(width, '0');
}
