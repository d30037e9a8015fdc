import { literal, type Term } from '../../../../core/terms/term.js';
import { XSD } from '../../../../core/terms/vocabulary.js';
import type { DateOrder } from '../table-options.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)$/;
/** Dates with dots put the day first wherever they are used. `1.2.10` is a version, not a date. */
const DOTTED = /^(?=\d\d\.\d\d\.|.*\d{4})(?<day>\d\d?)\. ?(?<month>\d\d?)\. ?(?<year>\d{4}|\d\d)$/;
const WITH_MONTH_NAME = [
  /^(?<day>\d\d?)[ -](?<month>[a-z]{3,9})\.?[ -](?<year>\d{4}|\d\d)$/i,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})$/i,
];
const PATTERNS: Readonly<Record<DateOrder, readonly RegExp[]>> = {
  dmy: [
    YEAR_FIRST,
    /^(?<day>\d\d?)(?:\/|-(?=.*\d{4}))(?<month>\d\d?)[-/](?<year>\d{4}|\d\d)$/,
    DOTTED,
    ...WITH_MONTH_NAME,
  ],
  mdy: [
    YEAR_FIRST,
    /^(?<month>\d\d?)(?:\/|-(?=.*\d{4}))(?<day>\d\d?)[-/](?<year>\d{4}|\d\d)$/,
    DOTTED,
    ...WITH_MONTH_NAME,
  ],
};
const TIME = /[T ](\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?([AP]M)?(Z|[+-](?:0\d|1[0-4]):[0-5]\d)?$/i;
const MAX_DATE_LENGTH = 48;
/** As in spreadsheets, the two-digit years are 1930 to 2029. */
const FIRST_SHORT_YEAR = 30;

/** An `xsd:date`, or with a time an `xsd:dateTime`. */
export function dateIn(cell: string, order: DateOrder): Term | undefined {
  if (cell.length > MAX_DATE_LENGTH) return undefined;
  const time = TIME.exec(cell);
  const day = dayIn(time ? cell.slice(0, time.index) : cell, order);
  if (!day || !time) return day ? literal(day, XSD.date) : undefined;
  const [, hours, minutes, seconds = '00', half, zone = ''] = time;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 23)) return undefined;
  return literal(`${day}T${twoDigits(hour)}:${minutes}:${seconds}${zone.toUpperCase()}`, XSD.dateTime);
}

function dayIn(text: string, order: DateOrder): string | undefined {
  const parts = PATTERNS[order].find((pattern) => pattern.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const century = parts.year.length === 4 ? '' : Number(parts.year) < FIRST_SHORT_YEAR ? '20' : '19';
  const month = Number(parts.month) || MONTHS.findIndex((name) => name.startsWith(parts.month.toLowerCase())) + 1;
  const day = `${century}${parts.year}-${twoDigits(month)}-${twoDigits(Number(parts.day))}`;
  // `Date` takes 30 February for a day in March.
  return new Date(day).getUTCDate() === Number(parts.day) ? day : undefined;
}

function twoDigits(value: number): string {
  return `${value}`.padStart(2, '0');
}
