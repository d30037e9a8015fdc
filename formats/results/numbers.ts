import { badInput } from '../../core/runtime/errors.js';
import { literal, type Term } from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { withoutTrailingZeros } from '../../kgsql/functions/numbers/decimal.js';
import { NUMBER_SYNTAX, numberTypeOf } from '../../kgsql/functions/numbers/number.js';

/** A double holds any decimal number of this many digits. */
const SAFE_DIGITS = 15;

/** Whether the datatype is numeric and the text a finite number of it. */
export function isNumber(text: string, datatype: Term): boolean {
  const type = numberTypeOf(datatype);
  return type !== undefined && NUMBER_SYNTAX[type].test(text) && !/(INF|NaN)$/.test(text);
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

/** The literal that the number's text would be in a command: `7` an integer, `0.5` a decimal, `1e+21` a double. */
export function numberLiteral(value: number | bigint): Term {
  const text = String(value);
  const datatype = [XSD.integer, XSD.decimal, XSD.double].find((each) => isNumber(text, each));
  if (datatype) return literal(text, datatype);
  throw badInput(`${text} is not a finite number.`);
}
