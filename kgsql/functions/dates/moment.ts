import { iri, literal, type Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { checkDateDigits, MAX_DATE_DIGITS } from '../guards.js';
import { withoutTrailingZeros } from '../numbers/decimal.js';
import { type DateAndTime, dateAndTimeAt, daysInMonth, type Integer, parseYear, secondsSince1970 } from './calendar.js';

/** How each type is written, before its optional zone. `time` is hours, minutes and seconds. */
const LAYOUTS = {
  dateTime: '{year}-{month}-{day}T{time}',
  date: '{year}-{month}-{day}',
  time: '{time}',
  gYear: '{year}',
  gYearMonth: '{year}-{month}',
  gMonth: '--{month}',
  gMonthDay: '--{month}-{day}',
  gDay: '---{day}',
} as const;

export type MomentType = keyof typeof LAYOUTS;

export const PARTS = ['year', 'month', 'day', 'time'] as const;
export type MomentPart = (typeof PARTS)[number];

export interface MomentFields extends DateAndTime {
  /** The digits after the seconds' point, without trailing zeros, so that they order as text. */
  readonly fraction: string;
  /** As written: `Z`, `-08:00` or empty. */
  readonly zone: string;
}

/** A value of any of XSD's date and time types. A period, such as a day or a year, stands for its first instant. */
export interface MomentValue extends MomentFields {
  readonly kind: 'moment';
  readonly term: Term;
  /** An `xsd:dateTimeStamp`, which is an `xsd:dateTime` that must have a zone, has the type `dateTime`. */
  readonly type: MomentType;
  /** Whole seconds since 1970. A missing zone counts as UTC. */
  readonly instant: Integer;
}

const PLACEHOLDER = /\{(\w+)\}/g;
const PART_SYNTAX: Readonly<Record<MomentPart, string>> = {
  year: String.raw`(?<year>-?(?:[1-9]\d{4,${MAX_DATE_DIGITS - 1}}|\d{4}))`,
  month: '(?<month>0[1-9]|1[0-2])',
  day: String.raw`(?<day>0[1-9]|[12]\d|3[01])`,
  time: String.raw`(?<hours>[01]\d|2[0-4]):(?<minutes>[0-5]\d):(?<seconds>[0-5]\d)(?:\.(?<fraction>\d+))?`,
};
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))`;

const SYNTAXES: ReadonlyMap<Term, readonly [MomentType, RegExp]> = new Map([
  ...(Object.keys(LAYOUTS) as MomentType[]).map((type) => [xsd(type), syntaxOf(type, `${ZONE}?`)] as const),
  [xsd('dateTimeStamp'), syntaxOf('dateTime', ZONE)],
]);

/** The year of a value that has none. It is a leap year, so that `--02-29` is valid. */
const REFERENCE_YEAR = '1972';
export const MAX_ZONE_SECONDS = 14 * 3600;

export function momentTypeOf(datatype: Term): MomentType | undefined {
  return SYNTAXES.get(datatype)?.[0];
}

export function hasPart(type: MomentType, part: MomentPart): boolean {
  return LAYOUTS[type].includes(part);
}

export function parseMoment(term: Term, text: string, datatype: Term): MomentValue | undefined {
  const [type, syntax] = SYNTAXES.get(datatype) ?? [];
  const parts: Partial<Record<string, string>> | undefined = syntax?.exec(text)?.groups;
  if (type === undefined || parts === undefined) return undefined;
  const { zone = '' } = parts;
  const fraction = withoutTrailingZeros(parts.fraction ?? '');
  let fields: DateAndTime = {
    year: parseYear(parts.year ?? REFERENCE_YEAR),
    month: Number(parts.month ?? 1),
    day: Number(parts.day ?? 1),
    hours: Number(parts.hours ?? 0),
    minutes: Number(parts.minutes ?? 0),
    seconds: Number(parts.seconds ?? 0),
  };
  if (fields.day > daysInMonth(fields.year, fields.month)) return undefined;
  if (fields.hours === 24) {
    // 24:00:00 is another way to write the midnight that starts the next day.
    if (fields.minutes > 0 || fields.seconds > 0 || fraction !== '') return undefined;
    fields = type === 'time' ? { ...fields, hours: 0 } : dateAndTimeAt(BigInt(instantOf(fields, '')));
  }
  const { year, month, day, hours, minutes, seconds } = fields;
  const instant = instantOf(fields, zone);
  return { kind: 'moment', term, type, year, month, day, hours, minutes, seconds, fraction, zone, instant };
}

/** The value of a type, made of those fields that the type has. */
export function momentValue(type: MomentType, fields: MomentFields): MomentValue {
  checkDateDigits(yearDigits(fields).length);
  const text = formatMoment(type, fields);
  return parseMoment(literal(text, xsd(type)), text, xsd(type)) as MomentValue;
}

/** The canonical text. */
export function formatMoment(type: MomentType, fields: MomentFields): string {
  const parts: Record<MomentPart, string> = {
    year: (fields.year < 0 ? '-' : '') + yearDigits(fields),
    month: twoDigits(fields.month),
    day: twoDigits(fields.day),
    time: [fields.hours, fields.minutes, fields.seconds].map(twoDigits).join(':') + formatFraction(fields),
  };
  const zone = fields.zone.endsWith('00:00') ? 'Z' : fields.zone;
  return LAYOUTS[type].replace(PLACEHOLDER, (_, part: MomentPart) => parts[part]) + zone;
}

export function formatFraction({ fraction }: MomentFields): string {
  return fraction && `.${fraction}`;
}

/** Whole seconds since 1970. */
export function instantOf(fields: DateAndTime, zone: string): Integer {
  return secondsSince1970(fields, (fields.hours * 60 + fields.minutes) * 60 + fields.seconds - zoneSeconds(zone));
}

/** How far a zone is ahead of UTC. */
export function zoneSeconds(zone: string): number {
  if (zone.length <= 1) return 0;
  return (zone[0] === '-' ? -60 : 60) * (Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4)));
}

/** The inverse of `zoneSeconds`. */
export function formatZone(seconds: number): string {
  const minutes = Math.abs(seconds) / 60;
  return `${seconds < 0 ? '-' : '+'}${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;
}

/** Takes a missing zone to be UTC. */
export function compareMoments(left: MomentValue, right: MomentValue): number {
  if (left.instant < right.instant) return -1;
  if (left.instant > right.instant) return 1;
  if (left.fraction === right.fraction) return 0;
  return left.fraction < right.fraction ? -1 : 1;
}

/** Whether one moment lacks a zone, and the order of the two depends on which zone is meant. */
export function dependsOnZone(left: MomentValue, right: MomentValue): boolean {
  if ((left.zone === '') === (right.zone === '')) return false;
  return Math.abs(Number(BigInt(left.instant) - BigInt(right.instant))) <= MAX_ZONE_SECONDS;
}

function syntaxOf(type: MomentType, zone: string): readonly [MomentType, RegExp] {
  return [
    type,
    new RegExp(`^${LAYOUTS[type].replace(PLACEHOLDER, (_, part: MomentPart) => PART_SYNTAX[part])}${zone}$`),
  ];
}

function xsd(name: string): Term {
  return iri(STANDARD_PREFIXES.xsd + name);
}

function yearDigits({ year }: MomentFields): string {
  return String(year < 0 ? -year : year).padStart(4, '0');
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}
