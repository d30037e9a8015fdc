import type { Term } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';

export interface DurationValue {
  readonly kind: 'duration';
  readonly term: Term;
  readonly months: number;
  readonly seconds: number;
}

const YEAR_MONTH = String.raw`(?:(?<years>\d+)Y)?(?:(?<months>\d+)M)?`;
const DAY_TIME = String.raw`(?:(?<days>\d+)D)?(?:T(?=\d)(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?(?:(?<seconds>\d+(?:\.\d+)?)S)?)?`;
const FORMS = new Map<string, RegExp>([
  [`${STANDARD_PREFIXES.xsd}duration`, new RegExp(`^-?P(?!$)${YEAR_MONTH}${DAY_TIME}$`)],
  [`${STANDARD_PREFIXES.xsd}yearMonthDuration`, new RegExp(`^-?P(?!$)${YEAR_MONTH}$`)],
  [XSD.dayTimeDuration, new RegExp(`^-?P(?!$)${DAY_TIME}$`)],
]);
const SECONDS_IN_MEAN_MONTH = 2_629_746;

export function isDurationType(datatype: Term): boolean {
  return FORMS.has(datatype);
}

export function parseDuration(term: Term, text: string, datatype: Term): DurationValue | undefined {
  const parts: Partial<Record<string, string>> | undefined = FORMS.get(datatype)?.exec(text)?.groups;
  if (parts === undefined) return undefined;
  const part = (name: string): number => Number(parts[name] ?? 0) * (text[0] === '-' ? -1 : 1);
  const months = part('years') * 12 + part('months');
  const seconds = ((part('days') * 24 + part('hours')) * 60 + part('minutes')) * 60 + part('seconds');
  const fits = Math.max(Math.abs(months), Math.abs(seconds)) <= Number.MAX_SAFE_INTEGER;
  return fits ? { kind: 'duration', term, months, seconds } : undefined;
}

/** A total order, by the mean length of a month. */
export function compareDurations(left: DurationValue, right: DurationValue): number {
  return meanSeconds(left) - meanSeconds(right) || left.months - right.months || left.seconds - right.seconds;
}

/** Whether one duration has more months and the other more seconds, which XPath does not weigh against each other. */
export function dependsOnMonthLength(left: DurationValue, right: DurationValue): boolean {
  return (left.months - right.months) * (left.seconds - right.seconds) < 0;
}

function meanSeconds({ months, seconds }: DurationValue): number {
  return months * SECONDS_IN_MEAN_MONTH + seconds;
}
