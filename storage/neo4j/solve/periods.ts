import { datatypeOf, isLiteral, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Comparison, ConjunctPattern, Relation } from '../../conjunction.js';
import { HASHED_KEYS } from '../keys.js';
import type { Symbols } from './symbols.js';

/** Two zones differ by up to 28 hours, and a time can be 24:00, so equal instants may be written two days apart. */
const MARGIN_DAYS = 2;
const DAY_MS = 86_400_000;
/** Other years are not written with four digits, or have a neighbour that is not. */
const PLAIN_DAY = /^[1-8]\d{3}-\d\d-\d\d/;

type KeyRange = readonly [from: string, before: string];

/**
 * The ranges of keys that hold all the objects which can pass a pattern's filters, if those confine it to a period.
 * A date's key starts with its day, so an index has the dates of a period side by side. BSBM's Business Intelligence
 * query 3 takes a tenth of the time.
 */
export function periodOf({ filters = [] }: ConjunctPattern, symbols: Symbols): KeyRange[] | undefined {
  const comparisons = filters.flatMap((filter) => (filter.mustHold ? filter.comparisons : []));
  const firstDay = Math.max(...daysIn(comparisons, ['>', '>=', '='], symbols));
  const lastDay = Math.min(...daysIn(comparisons, ['<', '<=', '='], symbols));
  if (!Number.isFinite(firstDay) || !Number.isFinite(lastDay)) return undefined;
  // A time with a long enough fraction of a second is keyed by its hash.
  return [[keyOfDay(firstDay - MARGIN_DAYS), keyOfDay(lastDay + MARGIN_DAYS + 1)], HASHED_KEYS];
}

function daysIn(comparisons: readonly Comparison[], relations: readonly Relation[], symbols: Symbols): number[] {
  return comparisons
    .filter(({ relation }) => relations.includes(relation))
    .map(({ constant }) => dayOf(symbols.termOf(constant)))
    .filter(Number.isFinite);
}

/** Since 1970, or NaN for anything but a date or a date and time on a day of the calendar. */
function dayOf(term: Term): number {
  const isDate = isLiteral(term) && (datatypeOf(term) === XSD.date || datatypeOf(term) === XSD.dateTime);
  const day = isDate ? PLAIN_DAY.exec(textOf(term))?.[0] : undefined;
  const start = new Date(day ?? Number.NaN);
  // JavaScript reads 31 February as a day in March, far from the key of the ill-formed literal, which equals itself.
  return start.getUTCDate() === Number(day?.slice(-2)) ? start.getTime() / DAY_MS : Number.NaN;
}

function keyOfDay(day: number): string {
  return `"${new Date(day * DAY_MS).toISOString().slice(0, 10)}`;
}
