import { type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { checkDigitsToRead } from '../guards.js';
import { Decimal } from './decimal.js';

export type NumberType = 'integer' | 'decimal' | 'float' | 'double';

export interface NumberValue {
  readonly kind: 'number';
  term: Term | undefined;
  readonly type: NumberType;
  /** The nearest double: the very value of a float, a double or a safe integer, and enough for most comparisons. */
  readonly nearest: number;
  /** Filled in on first use by `exactOf`. */
  exact: Decimal | undefined;
}

const FLOATING = /^([+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$/;
export const NUMBER_SYNTAX: Readonly<Record<NumberType, RegExp>> = {
  integer: /^[+-]?\d+$/,
  decimal: /^[+-]?(\d+(\.\d*)?|\.\d+)$/,
  float: FLOATING,
  double: FLOATING,
};

type Range = readonly [least: number | bigint, greatest: number | bigint];

const signed = (bits: bigint): Range => [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n];
const unsigned = (bits: bigint): Range => [0, 2n ** bits - 1n];

const DERIVED_INTEGERS: ReadonlyMap<string, Range> = new Map(
  Object.entries<Range>({
    long: signed(64n),
    int: signed(32n),
    short: signed(16n),
    byte: signed(8n),
    unsignedLong: unsigned(64n),
    unsignedInt: unsigned(32n),
    unsignedShort: unsigned(16n),
    unsignedByte: unsigned(8n),
    positiveInteger: [1, Infinity],
    nonNegativeInteger: [0, Infinity],
    negativeInteger: [-Infinity, -1],
    nonPositiveInteger: [-Infinity, 0],
  }).map(([name, range]) => [STANDARD_PREFIXES.xsd + name, range]),
);

const TYPES: ReadonlyMap<string, NumberType> = new Map([
  ...(['integer', 'decimal', 'float', 'double'] as const).map((type) => [XSD[type], type] as const),
  ...[...DERIVED_INTEGERS.keys()].map((datatype) => [datatype, 'integer'] as const),
]);

export function numberTypeOf(datatype: Term): NumberType | undefined {
  return TYPES.get(datatype);
}

export function parseNumber(term: Term, text: string, datatype: Term): NumberValue | undefined {
  const type = numberTypeOf(datatype);
  if (type === undefined || !NUMBER_SYNTAX[type].test(text)) return undefined;
  let nearest = Number(text.endsWith('INF') ? text.replace('INF', 'Infinity') : text);
  if (type === 'float') nearest = Math.fround(nearest);
  else if (type !== 'double') nearest += 0; // Exact numbers have no negative zero.
  if (type === 'integer' && datatype !== XSD.integer) {
    const [least, greatest] = DERIVED_INTEGERS.get(datatype) as Range;
    const integer = Number.isFinite(nearest) ? BigInt(text) : nearest;
    if (integer < least || integer > greatest) return undefined;
  }
  return { kind: 'number', term, type, nearest, exact: undefined };
}

/** `integer` must be safe. */
export function integerValue(integer: number): NumberValue {
  return { kind: 'number', term: undefined, type: 'integer', nearest: integer + 0, exact: undefined };
}

export function exactValue(type: NumberType, exact: Decimal): NumberValue {
  return { kind: 'number', term: undefined, type, nearest: exact.toNumber() + 0, exact };
}

export function floatingValue(type: NumberType, value: number): NumberValue {
  const nearest = type === 'float' ? Math.fround(value) : value;
  return { kind: 'number', term: undefined, type, nearest, exact: undefined };
}

export function isFloating(type: NumberType): boolean {
  return type === 'double' || type === 'float';
}

export function isSafeInteger(value: NumberValue): boolean {
  return value.type === 'integer' && Number.isSafeInteger(value.nearest);
}

/** Whether the number is neither zero nor NaN. */
export function isNonZero(value: NumberValue): boolean {
  if (value.nearest !== 0) return !Number.isNaN(value.nearest);
  return value.type === 'decimal' && !exactOf(value).isZero;
}

/** For a float or a double, which must be finite, the shortest decimal that reads back as it. */
export function exactOf(value: NumberValue): Decimal {
  value.exact ??= readExact(value);
  return value.exact;
}

/** The canonical form of XML Schema 1.0, which SPARQL 1.1 builds on: `2`, `2.0` or `2.0E0`. */
export function formatNumber(value: NumberValue): string {
  const { type, nearest } = value;
  if (isSafeInteger(value)) return String(nearest);
  if (type === 'integer') return exactOf(value).toString();
  if (type === 'decimal') return withPoint(exactOf(value).toString());
  if (!Number.isFinite(nearest)) return String(nearest).replace('Infinity', 'INF');
  if (Object.is(nearest, -0)) return '-0.0E0';
  const [mantissa, exponent] = shortestOf(value).toExponential().split('e');
  return `${withPoint(mantissa)}E${Number(exponent)}`;
}

function readExact(value: NumberValue): Decimal {
  if (isSafeInteger(value)) return new Decimal(BigInt(value.nearest));
  if (isFloating(value.type)) return Decimal.parse(String(shortestOf(value)));
  const text = textOf(value.term as Term);
  checkDigitsToRead(text.length);
  return Decimal.parse(text);
}

/** For a float, the shortest number that rounds to it: 0.1, and not 0.10000000149011612. */
function shortestOf({ type, nearest }: NumberValue): number {
  if (type !== 'float') return nearest;
  for (let digits = 1; ; digits++) {
    const candidate = Number(nearest.toPrecision(digits));
    if (Math.fround(candidate) === nearest) return candidate;
  }
}

function withPoint(digits: string): string {
  return digits.includes('.') ? digits : `${digits}.0`;
}
