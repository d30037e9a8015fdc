import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { isDurationType } from './dates/duration.js';
import { type MomentType, spellMoment } from './dates/moment.js';
import { Decimal } from './numbers/decimal.js';
import {
  exactOf,
  exactValue,
  floatingValue,
  integerValue,
  isFloating,
  isNonZero,
  isSafeInteger,
  type NumberType,
  type NumberValue,
  numberTypeOf,
  spellNumber,
} from './numbers/number.js';
import { booleanValue, isSimpleString, stringValue, textOfValue, type Value, valueOfTerm } from './value.js';

type Cast = (value: Value) => Value | undefined;

const MOMENT_TYPES: readonly MomentType[] = ['dateTime', 'date', 'time'];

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
  const momentType = MOMENT_TYPES.find((type) => XSD[type] === datatype);
  if (momentType) return (value) => toMoment(value, momentType);
  if (isDurationType(datatype)) return (value) => (value.kind === 'duration' ? retype(value, datatype) : undefined);
  return undefined;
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
  if (value.kind === 'number') return stringValue(spellAsXPath(value));
  if (value.kind === 'boolean') return stringValue(String(value.truth));
  if (value.kind === 'moment') return stringValue(spellMoment(value, value.type));
  const text = textOfValue(value);
  return text === undefined ? undefined : stringValue(text);
}

/** XPath writes a number of everyday size with no exponent and no needless point. */
function spellAsXPath(value: NumberValue): string {
  if (Object.is(value.nearest, -0)) return '-0';
  const size = Math.abs(value.nearest);
  const isPlain = !isFloating(value.type) || size === 0 || (size >= 1e-6 && size < 1e6);
  return isPlain ? exactOf(value).toString() : spellNumber(value);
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

function toMoment(value: Value, type: MomentType): Value | undefined {
  if (value.kind !== 'moment') return undefined;
  const isPossible = value.type === type || value.type === 'dateTime' || (value.type === 'date' && type === 'dateTime');
  return isPossible ? read(spellMoment(value, type), XSD[type]) : undefined;
}
