import { literal, type Term } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';

/** What a cell's number format shows its number as. A number of digits is a code that is padded with zeros. */
export type NumberStyle = 'number' | 'date' | 'dateTime' | 'time' | 'duration' | { readonly digits: number };

const DAY_MS = 86_400_000;
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
export type DateSystem = keyof typeof EPOCHS;
/** The 1900 system counts a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const LAST_MS = Date.UTC(10_000, 0, 1);

/** The formats that have a fixed number and no code in the file. Those from 27 are the East Asian and Thai ones. */
export function builtInStyle(id: number): NumberStyle {
  const isIn = (...ranges: [number, number][]): boolean => ranges.some(([first, last]) => id >= first && id <= last);
  if (id === 22 || id === 77) return 'dateTime';
  if (id === 46 || id === 79) return 'duration';
  if (isIn([18, 21], [32, 33], [45, 47], [75, 80])) return 'time';
  return isIn([14, 17], [27, 36], [50, 58], [71, 81]) ? 'date' : 'number';
}

/** Reads a format code such as `dd/mm/yyyy hh:mm` or `#,##0.00 "days"`. */
export function styleOf(code: string): NumberStyle {
  if (/^00+$/.test(code)) return { digits: code.length };
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, '');
  if (/\[(?:h+|m+|s+)\]/i.test(unquoted)) return 'duration';
  const symbols = unquoted.replace(/\[[^\]]*\]|general|standard|am\/pm/gi, '').split(';')[0];
  const hasTime = /[hs]/i.test(symbols);
  if (/[dy]|mmm/i.test(symbols) || (/m/i.test(symbols) && !hasTime && !/[0#]/.test(symbols)))
    return hasTime ? 'dateTime' : 'date';
  return hasTime && !/#|^0/.test(symbols) ? 'time' : 'number';
}

/** A workbook stores dates and times as numbers of days. A number that is no possible date stays a number. */
export function numberCell(text: string, style: NumberStyle, system: DateSystem): Term | undefined {
  const number = Number(text);
  if (!Number.isFinite(number)) return undefined;
  if (typeof style === 'object' && /^\d+$/.test(text)) return literal(text.padStart(style.digits, '0'));
  if (style === 'duration' || (style === 'time' && (number >= 1 || number < 0))) return durationOf(number);
  const date = typeof style === 'string' && style !== 'number' ? dateOf(number, style, system) : undefined;
  if (date) return date;
  if (/^-?(?:0|[1-9]\d*)$/.test(text)) return literal(text, XSD.integer);
  // Excel writes 1.1 as 1.1000000000000001, and the shortest form of the same double is what was typed.
  const shortest = `${number}`;
  return literal(shortest, shortest.includes('e') ? XSD.double : shortest.includes('.') ? XSD.decimal : XSD.integer);
}

/** The strict form of xlsx stores dates as ISO 8601 text. */
export function isoDateCell(text: string, style: NumberStyle): Term {
  const [, day, time] = /^(\d{4}-\d\d-\d\d)?T?(\d\d:\d\d:\d\d(?:\.\d+)?)?Z?$/.exec(text) ?? [];
  if (time && (!day || style === 'time')) return literal(time, XSD.time);
  if (!day) return literal(text);
  const isDay = !time || (style !== 'dateTime' && /^[0:.]+$/.test(time));
  return isDay ? literal(day, XSD.date) : literal(`${day}T${time}`, XSD.dateTime);
}

function dateOf(days: number, style: 'date' | 'dateTime' | 'time', system: DateSystem): Term | undefined {
  const leapDay = system === 1900 && days >= 0 && days < FALSE_LEAP_DAY ? 1 : 0;
  const milliseconds = EPOCHS[system] + Math.round((days + leapDay) * DAY_MS);
  if (!(milliseconds >= Date.UTC(1000, 0, 1) && milliseconds < LAST_MS)) return undefined;
  const text = new Date(milliseconds).toISOString().replace(/(?:\.000)?Z$/, '');
  return isoDateCell(text, system === 1900 && days > 0 && days < 1 ? 'time' : style);
}

function durationOf(days: number): Term {
  const milliseconds = Math.round(Math.abs(days) * DAY_MS);
  const [hours, minutes] = [Math.floor(milliseconds / 3_600_000), Math.floor(milliseconds / 60_000) % 60];
  return literal(`${days < 0 ? '-' : ''}PT${hours}H${minutes}M${(milliseconds % 60_000) / 1000}S`, XSD.dayTimeDuration);
}
