import { withoutTrailingZeros } from '../../kgsql/functions/decimal.js';
import { badInput } from '../../storage/errors.js';
import { literal, type Term } from '../../storage/term.js';
import { STANDARD_PREFIXES, XSD } from '../../storage/vocabulary.js';

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const FLOATING = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
/** A double holds any decimal number of this many digits. */
const SAFE_DIGITS = 15;

const INTEGER_TYPES = [
  ...['integer', 'long', 'int', 'short', 'byte', 'unsignedLong', 'unsignedInt', 'unsignedShort', 'unsignedByte'],
  ...['positiveInteger', 'nonPositiveInteger', 'negativeInteger', 'nonNegativeInteger'],
];

const SPELLINGS = new Map<string, RegExp>([
  ...INTEGER_TYPES.map((name) => [STANDARD_PREFIXES.xsd + name, INTEGER] as const),
  [XSD.decimal, DECIMAL],
  [XSD.float, FLOATING],
  [XSD.double, FLOATING],
]);

/** Whether the datatype is numeric and the text a finite number of it. */
export function isNumber(text: string, datatype: Term): boolean {
  return SPELLINGS.get(datatype)?.test(text) ?? false;
}

/** The literal's value, if it is a number that JSON carries with no digit lost. */
export function exactNumber(text: string, datatype: Term): number | undefined {
  if (!isNumber(text, datatype)) return undefined;
  const value = Number(text);
  if (!Number.isFinite(value)) return undefined;
  if (datatype === XSD.double || datatype === XSD.float || text.length <= SAFE_DIGITS) return value;
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER) return undefined;
  return significantDigits(text) === significantDigits(value.toExponential().split('e')[0]) ? value : undefined;
}

function significantDigits(decimal: string): string {
  return withoutTrailingZeros(decimal.replace('.', '').replace(/^[+-]?0*/, ''));
}

/** The literal that the number would be if JSON's spelling of it stood in a command: `7`, `0.5` or `1e+21`. */
export function numberLiteral(value: number | bigint): Term {
  const text = String(value);
  if (INTEGER.test(text)) return literal(text, XSD.integer);
  if (DECIMAL.test(text)) return literal(text, XSD.decimal);
  if (FLOATING.test(text)) return literal(text, XSD.double);
  throw badInput(`${text} is not a finite number.`);
}
