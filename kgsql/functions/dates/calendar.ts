// The Gregorian calendar, extended without limit in both directions. As in XSD 1.1, there is a year 0.

export const SECONDS_PER_DAY = 86_400;

const DAYS_IN_MONTH = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
/** The calendar repeats every 400 years, so any year can be moved into the range that `Date` handles. */
const CYCLE_YEARS = 400;
const CYCLE_SECONDS = 146_097 * SECONDS_PER_DAY;
/** Up to this year, a double holds the seconds since 1970 exactly. */
const MAX_EXACT_YEAR = 1e8;

/** A `number` in the years where that is exact, which is faster, and a `bigint` beyond them. `<` compares either. */
export type Integer = number | bigint;

export interface CalendarDate {
  readonly year: Integer;
  readonly month: number;
  readonly day: number;
}

export interface DateAndTime extends CalendarDate {
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
}

export function parseYear(digits: string): Integer {
  const year = Number(digits) + 0;
  return Math.abs(year) <= MAX_EXACT_YEAR ? year : BigInt(digits);
}

export function daysInMonth(year: Integer, month: number): number {
  const inCycle = typeof year === 'number' ? year : Number(year % BigInt(CYCLE_YEARS));
  const isLeapYear = inCycle % 4 === 0 && (inCycle % 100 !== 0 || inCycle % 400 === 0);
  return DAYS_IN_MONTH[month - 1] + Number(month === 2 && isLeapYear);
}

/** The seconds from the start of 1970 to the start of a day, plus `offset` seconds. */
export function secondsSince1970({ year, month, day }: CalendarDate, offset = 0): Integer {
  if (typeof year === 'bigint') {
    const inCycle = secondsSince1970({ year: Number(year % BigInt(CYCLE_YEARS)), month, day }, offset);
    return (year / BigInt(CYCLE_YEARS)) * BigInt(CYCLE_SECONDS) + BigInt(inCycle);
  }
  const cycles = Math.floor((year - 2000) / CYCLE_YEARS);
  return Date.UTC(year - cycles * CYCLE_YEARS, month - 1, day) / 1000 + cycles * CYCLE_SECONDS + offset;
}

/** The inverse of `secondsSince1970`. */
export function dateAndTimeAt(seconds: bigint): DateAndTime {
  const inCycle = new Date(Number(seconds % BigInt(CYCLE_SECONDS)) * 1000);
  return {
    year: (seconds / BigInt(CYCLE_SECONDS)) * BigInt(CYCLE_YEARS) + BigInt(inCycle.getUTCFullYear()),
    month: inCycle.getUTCMonth() + 1,
    day: inCycle.getUTCDate(),
    hours: inCycle.getUTCHours(),
    minutes: inCycle.getUTCMinutes(),
    seconds: inCycle.getUTCSeconds(),
  };
}

/** A day that the new month lacks becomes its last: a month after 31 January is the end of February. */
export function addMonths(date: CalendarDate, months: bigint): CalendarDate {
  const total = BigInt(date.year) * 12n + BigInt(date.month - 1) + months;
  const monthsIntoYear = ((total % 12n) + 12n) % 12n;
  const year = (total - monthsIntoYear) / 12n;
  const month = Number(monthsIntoYear) + 1;
  return { year, month, day: Math.min(date.day, daysInMonth(year, month)) };
}
