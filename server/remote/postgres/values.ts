import pg from 'pg';
import { datatypeOf, iri, isLiteral, literal, type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { floatingValue, formatNumber } from '../../../kgsql/functions/numbers/number.js';

type Reader = (text: string) => Term;

const HEX_BINARY = iri(`${STANDARD_PREFIXES.xsd}hexBinary`);
const { builtins } = pg.types;

const readString: Reader = (text) => literal(text);
const readInteger: Reader = (text) => literal(text, XSD.integer);
const readDouble: Reader = (text) => literal(formatNumber(floatingValue('double', Number(text))), XSD.double);

/** The natural mapping of SQL values, from the W3C's direct mapping and R2RML (section 10.2), in canonical form. */
const READERS: ReadonlyMap<number, Reader> = new Map<number, Reader>([
  [builtins.INT2, readInteger],
  [builtins.INT4, readInteger],
  [builtins.INT8, readInteger],
  [builtins.NUMERIC, readDecimal],
  [builtins.FLOAT4, readDouble],
  [builtins.FLOAT8, readDouble],
  [builtins.BOOL, (text) => literal(String(text === 't'), XSD.boolean)],
  [builtins.BYTEA, (text) => literal(text.slice(2).toUpperCase(), HEX_BINARY)],
  [builtins.DATE, (text) => readMoment(text, XSD.date)],
  [builtins.TIME, (text) => readMoment(text, XSD.time)],
  [builtins.TIMETZ, (text) => readMoment(text, XSD.time)],
  [builtins.TIMESTAMP, (text) => readMoment(text, XSD.dateTime)],
  [builtins.TIMESTAMPTZ, (text) => readMoment(text, XSD.dateTime)],
]);

/** Turns the text of a value of the type with this OID into a literal. Any type without an XSD datatype gives a string. */
export function readerOf(type: number): Reader {
  return READERS.get(type) ?? readString;
}

/** A parameter is sent as text with no type, and PostgreSQL reads it as the type that its place in the query calls for. */
export function parameterOf(term: Term | undefined): string | null {
  if (term === undefined) return null;
  if (!isLiteral(term)) return term;
  return datatypeOf(term) === HEX_BINARY ? `\\x${textOf(term)}` : textOf(term);
}

/** `numeric` also has NaN and the infinities, which only a double can hold. */
function readDecimal(text: string): Term {
  if (!/^-?\d/.test(text)) return readDouble(text);
  const [whole, fraction = ''] = text.split('.');
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  return literal(`${whole}.${fraction.slice(0, end) || '0'}`, XSD.decimal);
}

/** No XSD datatype has `infinity`, so that stays a string. In XSD, the year 0 is 1 BC. */
function readMoment(text: string, datatype: Term): Term {
  if (!/^\d/.test(text)) return readString(text);
  const withEra = text.replace(/^(\d+)(.*) BC$/, (_, year: string, rest: string) => {
    const number = Number(year) - 1;
    return `${number === 0 ? '' : '-'}${String(number).padStart(4, '0')}${rest}`;
  });
  const withZone = withEra.replace(/(?<=:[\d.]+)([+-]\d\d)$/, '$1:00').replace(/\+00:00$/, 'Z');
  return literal(withZone.replace(' ', 'T'), datatype);
}
