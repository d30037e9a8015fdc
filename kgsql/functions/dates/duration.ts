import { iri, literal, type Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';
import { checkDateDigits, MAX_DATE_DIGITS } from '../guards.js';
import { Decimal } from '../numbers/decimal.js';
import { addMonths, type CalendarDate, SECONDS_PER_DAY, secondsSince1970 } from './calendar.js';

export type DurationType = 'duration' | 'yearMonthDuration' | 'dayTimeDuration';

/** Months have no fixed length, so they are kept apart from seconds. The two never have opposite signs. */
export interface DurationValue {
  readonly kind: 'duration';
  readonly term: Term;
  readonly type: DurationType;
  readonly months: bigint;
  readonly seconds: Decimal;
}

/** A duration in its largest units: 90 minutes are 1 hour and 30 minutes. Each part has the duration's sign. */
export interface DurationParts {
  readonly years: bigint;
  readonly months: bigint;
  readonly days: bigint;
  readonly hours: bigint;
  readonly minutes: bigint;
  readonly seconds: Decimal;
}

const DIGITS = String.raw`\d{1,${MAX_DATE_DIGITS}}`;
const YEAR_MONTH = `(?:(?<years>${DIGITS})Y)?(?:(?<months>${DIGITS})M)?`;
const TIME = String.raw`(?:(?<hours>${DIGITS})H)?(?:(?<minutes>${DIGITS})M)?(?:(?<seconds>${DIGITS}(?:\.${DIGITS})?)S)?`;
const DAY_TIME = String.raw`(?:(?<days>${DIGITS})D)?(?:T(?=\d)${TIME})?`;

const SYNTAXES: ReadonlyMap<Term, readonly [DurationType, RegExp]> = new Map(
  (
    [
      ['duration', YEAR_MONTH + DAY_TIME],
      ['yearMonthDuration', YEAR_MONTH],
      ['dayTimeDuration', DAY_TIME],
    ] as const
  ).map(([type, parts]) => [datatypeNamed(type), [type, new RegExp(`^-?P(?!$)${parts}$`)]]),
);

const SECONDS_IN_MEAN_MONTH = 2_629_746n;
/** XSD compares durations from these days, which the shortest and the longest runs of months start on. */
const EXTREME_STARTS: readonly CalendarDate[] = [
  { year: 1696, month: 9, day: 1 },
  { year: 1697, month: 2, day: 1 },
  { year: 1903, month: 3, day: 1 },
  { year: 1903, month: 7, day: 1 },
];

export function durationTypeOf(datatype: Term): DurationType | undefined {
  return SYNTAXES.get(datatype)?.[0];
}

export function parseDuration(term: Term, text: string, datatype: Term): DurationValue | undefined {
  const [type, syntax] = SYNTAXES.get(datatype) ?? [];
  const parts: Partial<Record<string, string>> | undefined = syntax?.exec(text)?.groups;
  if (type === undefined || parts === undefined) return undefined;
  const part = (name: string): bigint => BigInt(parts[name] ?? 0);
  const months = part('years') * 12n + part('months');
  const minutes = (part('days') * 24n + part('hours')) * 60n + part('minutes');
  const seconds = new Decimal(minutes * 60n).plus(Decimal.parse(parts.seconds ?? '0'));
  return text[0] === '-'
    ? { kind: 'duration', term, type, months: -months, seconds: seconds.negated() }
    : { kind: 'duration', term, type, months, seconds };
}

/** The value of a type, with its canonical text. It drops the months or the seconds if the type has none. */
export function durationValue(type: DurationType, allMonths: bigint, allSeconds: Decimal): DurationValue {
  const months = type === 'dayTimeDuration' ? 0n : allMonths;
  const seconds = type === 'yearMonthDuration' ? Decimal.ZERO : allSeconds;
  checkDateDigits(Math.max(new Decimal(months).length, seconds.length));
  const text = formatDuration({ type, months, seconds });
  return { kind: 'duration', term: literal(text, datatypeNamed(type)), type, months, seconds };
}

/** The canonical text. */
export function formatDuration({ type, months, seconds }: Omit<DurationValue, 'kind' | 'term'>): string {
  const parts = partsOfDuration({ months: months < 0n ? -months : months, seconds: seconds.absolute() });
  const format = (amount: bigint | Decimal, unit: string): string => (String(amount) === '0' ? '' : amount + unit);
  const date = format(parts.years, 'Y') + format(parts.months, 'M') + format(parts.days, 'D');
  const time = format(parts.hours, 'H') + format(parts.minutes, 'M') + format(parts.seconds, 'S');
  if (date === '' && time === '') return type === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  return `${months < 0n || seconds.sign < 0 ? '-' : ''}P${date}${time && `T${time}`}`;
}

export function partsOfDuration({ months, seconds }: Pick<DurationValue, 'months' | 'seconds'>): DurationParts {
  const whole = seconds.toBigInt();
  return {
    years: months / 12n,
    months: months % 12n,
    days: whole / BigInt(SECONDS_PER_DAY),
    hours: (whole / 3600n) % 24n,
    minutes: (whole / 60n) % 60n,
    seconds: seconds.minus(new Decimal(whole - (whole % 60n))),
  };
}

/** A total order, by the mean length of a month. */
export function compareDurations(left: DurationValue, right: DurationValue): number {
  const months = left.months - right.months;
  if (months === 0n) return left.seconds.compare(right.seconds);
  return left.seconds.plus(new Decimal(months * SECONDS_IN_MEAN_MONTH)).compare(right.seconds) || Number(months);
}

/** Whether the order of two durations depends on which months are meant, as that of a month and 30 days does. */
export function dependsOnMonthLength(left: DurationValue, right: DurationValue): boolean {
  if (left.months === right.months) return false;
  if (left.months < right.months) return dependsOnMonthLength(right, left);
  const order = Math.sign(compareDurations(left, right));
  return EXTREME_STARTS.some((start) => {
    const end = addMonths(start, left.months - right.months);
    const length = BigInt(secondsSince1970(end)) - BigInt(secondsSince1970(start));
    return left.seconds.plus(new Decimal(length)).compare(right.seconds) !== order;
  });
}

function datatypeNamed(type: DurationType): Term {
  return iri(STANDARD_PREFIXES.xsd + type);
}
