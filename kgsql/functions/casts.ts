import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { durationTypeOf, durationValue, formatDuration } from './dates/duration.js';
import { formatMoment, hasPart, type MomentType, momentTypeOf, momentValue, PARTS } from './dates/moment.js';
import { Decimal } from './numbers/decimal.js';
import {
  exactOf,
  exactValue,
  floatingValue,
  formatNumber,
  integerValue,
  isFloating,
  isNonZero,
  isSafeInteger,
  type NumberType,
  type NumberValue,
  numberTypeOf,
} from './numbers/number.js';
import { booleanValue, isSimpleString, stringValue, textOfValue, type Value, valueOfTerm } from './value.js';

type Cast = (value: Value) => Value | undefined;

/** The constructor function that the IRI of a datatype names, if it is one that we know. */
export function castTo(datatype: Term): Cast | undefined {
  if (datatype === XSD.string) return toText;
  const convert = conversionTo(datatype);
  return convert && ((value) => convert(isSimpleString(value) ? read(value.text.trim(), datatype) : value));
}

function conversionTo(datatype: Term): Cast | undefined {
  if (datatype === XSD.boolean) return toBoolean;
  const numberType = numberTypeOf(datatype);
  if (numberType && datatype === XSD[numberType]) return (value) => toNumber(value, numberType);
  if (numberType) return (value) => retype(toNumber(value, numberType), datatype);
  const momentType = momentTypeOf(datatype);
  if (momentType) return (value) => retype(toMoment(value, momentType), datatype);
  const durationType = durationTypeOf(datatype);
  if (!durationType) return undefined;
  return (value) => (value.kind === 'duration' ? durationValue(durationType, value.months, value.seconds) : undefined);
}

function read(text: string, datatype: Term): Value {
  return valueOfTerm(literal(text, datatype));
}

/** The same text under another datatype, if that allows it. */
function retype(value: Value | undefined, datatype: Term): Value | undefined {
  const retyped = value && read(textOfValue(value) as string, datatype);
  return retyped?.kind === 'opaque' ? undefined : retyped;
}

function toText(value: Value): Value | undefined {
  if (value.kind === 'number') return stringValue(formatAsXPath(value));
  if (value.kind === 'boolean') return stringValue(String(value.truth));
  if (value.kind === 'moment') return stringValue(formatMoment(value.type, value));
  if (value.kind === 'duration') return stringValue(formatDuration(value));
  const text = textOfValue(value);
  return text === undefined ? undefined : stringValue(text);
}

/** XPath writes a number of everyday size with no exponent and no needless point. */
function formatAsXPath(value: NumberValue): string {
  if (Object.is(value.nearest, -0)) return '-0';
  const size = Math.abs(value.nearest);
  const isPlain = !isFloating(value.type) || size === 0 || (size >= 1e-6 && size < 1e6);
  return isPlain ? exactOf(value).toString() : formatNumber(value);
}

function toBoolean(value: Value): Value | undefined {
  if (value.kind === 'boolean') return booleanValue(value.truth);
  return value.kind === 'number' ? booleanValue(isNonZero(value)) : undefined;
}

function toNumber(value: Value, type: NumberType): Value | undefined {
  const number = value.kind === 'boolean' ? integerValue(Number(value.truth)) : value;
  if (number.kind !== 'number') return undefined;
  if (isFloating(type)) return floatingValue(type, number.nearest);
  if (type === 'integer' && isSafeInteger(number)) return integerValue(number.nearest);
  if (isFloating(number.type) && !Number.isFinite(number.nearest)) return undefined;
  if (type === 'decimal') return exactValue(type, exactOf(number));
  const whole = isFloating(number.type) ? new Decimal(BigInt(Math.trunc(number.nearest))) : exactOf(number).truncated();
  return exactValue(type, whole);
}

/** A cast may drop parts. The only part that it makes up is the midnight of a date. */
function toMoment(value: Value, type: MomentType): Value | undefined {
  if (value.kind !== 'moment') return undefined;
  const isPossible =
    (value.type === 'date' && type === 'dateTime') ||
    PARTS.every((part) => hasPart(value.type, part) || !hasPart(type, part));
  return isPossible ? momentValue(type, value) : undefined;
}
