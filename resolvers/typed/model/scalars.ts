import { isRecord } from '../../../core/runtime/collections.js';
import { badInput } from '../../../core/runtime/errors.js';
import { datatypeOf, iri, isLiteral, literal, needsLanguage, type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { fromJsonTerm, type PlainValue, plainValue } from '../../../formats/results/json-terms.js';
import { isIllTyped } from '../../../kgsql/functions/lexical.js';
import { Decimal } from '../../../kgsql/functions/numbers/decimal.js';
import { numberTypeOf } from '../../../kgsql/functions/numbers/number.js';
import { describeTerm } from '../../../kgsql/plan/describe.js';
import { LongNumber } from '../../nodes/json-literal.js';

/** The XSD datatypes of each scalar. `Integer` also has the other kinds of integer, and `String` all that is left. */
const DATATYPES = {
  String: ['string'],
  Boolean: ['boolean'],
  Int: ['int', 'short', 'byte', 'unsignedShort', 'unsignedByte'],
  Float: ['double', 'float'],
  Integer: ['integer'],
  Decimal: ['decimal'],
  Date: ['date'],
  DateTime: ['dateTime', 'dateTimeStamp'],
  Time: ['time'],
  Duration: ['duration', 'dayTimeDuration', 'yearMonthDuration'],
  Year: ['gYear'],
  Text: [],
  Value: [],
} as const;

export type ScalarName = keyof typeof DATATYPES;

export const SCALAR_NAMES = Object.keys(DATATYPES) as ScalarName[];

export interface ScalarType {
  readonly kind: 'scalar';
  readonly name: ScalarName;
  /** Absent for `Text` and `Value`, whose values differ in it. */
  readonly datatype: Term | undefined;
}

/** Text with or without a language. */
export const TEXT: ScalarType = { kind: 'scalar', name: 'Text', datatype: undefined };
export const ANY_VALUE: ScalarType = { kind: 'scalar', name: 'Value', datatype: undefined };

const NAME_BY_DATATYPE = new Map(SCALAR_NAMES.flatMap((name) => DATATYPES[name].map((type) => [xsd(type), name])));

export function scalarOf(datatype: Term): ScalarType {
  if (needsLanguage(datatype)) return TEXT;
  const name = NAME_BY_DATATYPE.get(datatype) ?? (numberTypeOf(datatype) === undefined ? 'String' : 'Integer');
  return { kind: 'scalar', name, datatype };
}

/** The scalar with its widest datatype. */
export function scalarNamed(name: ScalarName): ScalarType {
  const [datatype] = DATATYPES[name];
  return { kind: 'scalar', name, datatype: datatype && xsd(datatype) };
}

export function isNumeric({ name }: ScalarType): boolean {
  return name === 'Int' || name === 'Integer' || name === 'Decimal' || name === 'Float';
}

export function isText({ name }: ScalarType): boolean {
  return name === 'String' || name === 'Text';
}

/** A stored value as JSON. One of another datatype, as the past or a mere warning allows, is an error. */
export function outputOf(term: Term, { datatype }: ScalarType): PlainValue | Error {
  if (datatype === undefined || (isLiteral(term) && datatypeOf(term) === datatype)) return plainValue(term);
  return badInput(`The stored value ${describeTerm(term)} is no ${describeTerm(datatype)}, as its shape asks.`);
}

/** The literal for an input value. What does not fit the datatype is `BAD_INPUT`. */
export function literalOf(input: unknown, { name, datatype }: ScalarType): Term {
  if (name === 'Text') return textLiteralOf(input);
  if (datatype === undefined) return fromJsonTerm(input);
  const text = typeof input === 'string' ? textOf(fromJsonTerm(input)) : lexicalFormOf(input, name);
  const term = text === undefined ? undefined : literal(text, datatype);
  if (term !== undefined && !isIllTyped(term)) return term;
  throw badInput(
    `${text === undefined ? JSON.stringify(input) : `"${text}"`} is not a valid ${describeTerm(datatype)}.`,
  );
}

function lexicalFormOf(input: unknown, name: ScalarName): string | undefined {
  if (name === 'Boolean' || name === 'Float' || name === 'Int') return String(input);
  if (name !== 'Integer' && name !== 'Decimal' && name !== 'Year') return undefined;
  if (input instanceof LongNumber) return input.value;
  if (typeof input !== 'number' || !Number.isFinite(input)) return undefined;
  if (Math.abs(input) > Number.MAX_SAFE_INTEGER) {
    throw badInput(`${input} is too large for a JSON number, and may have lost digits. Send it as a string.`);
  }
  return Decimal.parse(String(input)).toString();
}

function textLiteralOf(input: unknown): Term {
  if (typeof input === 'string') return fromJsonTerm(input);
  const { value, language, ...others } = isRecord(input) ? input : { value: undefined, language: undefined };
  if (typeof value === 'string' && Object.keys(others).length === 0) {
    return fromJsonTerm({ type: 'literal', value, 'xml:lang': language, datatype: language ? null : XSD.string });
  }
  throw badInput('A text is a string, or an object such as {value: "Schraube", language: "de"}.');
}

function xsd(name: string): Term {
  return iri(STANDARD_PREFIXES.xsd + name);
}
