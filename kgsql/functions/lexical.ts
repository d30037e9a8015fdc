import { datatypeOf, isLiteral, type Term, textOf } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { durationTypeOf } from './dates/duration.js';
import { momentTypeOf } from './dates/moment.js';
import { numberTypeOf } from './numbers/number.js';
import { formatRanges, NAME_PARTS, NAME_STARTS } from './regex/ranges.js';
import { valueOfTerm } from './value.js';

type TextCheck = (text: string) => boolean;

const STARTS_AS_NAME = new RegExp(`^[${formatRanges(NAME_STARTS, 'u')}]`, 'u');
const NOT_IN_NAME = new RegExp(`[^${formatRanges(NAME_PARTS, 'u')}]`, 'u');

const isToken: TextCheck = (text) => !/[\t\n\r]|^ | $| {2}/.test(text);
const isNameToken: TextCheck = (text) => text !== '' && !NOT_IN_NAME.test(text);
const isName: TextCheck = (text) => STARTS_AS_NAME.test(text) && isNameToken(text);

/** The XSD datatypes that restrict their text, but whose values queries do not compute with. */
const TEXT_CHECKS: ReadonlyMap<string, TextCheck> = new Map(
  Object.entries<TextCheck>({
    hexBinary: (text) => text.length % 2 === 0 && !/[^\da-f]/i.test(text),
    base64Binary: (text) => isToken(text) && isBase64(text.replaceAll(' ', '')),
    language: (text) => /^[a-z]{1,8}(-|$)/i.test(text) && !/[^a-z\d-]|-(-|$)|[^-]{9}/i.test(text),
    normalizedString: (text) => !/[\t\n\r]/.test(text),
    token: isToken,
    NMTOKEN: isNameToken,
    Name: isName,
    NCName: (text) => isName(text) && !text.includes(':'),
  }).map(([name, check]) => [STANDARD_PREFIXES.xsd + name, check]),
);

/**
 * Whether a term is a literal whose text its XSD datatype does not allow, such as `"2024-13-45"^^xsd:date` or
 * `"300"^^xsd:byte`. Any other datatype allows any text.
 */
export function isIllTyped(term: Term): boolean {
  if (!isLiteral(term) || term.endsWith('"')) return false;
  const datatype = datatypeOf(term);
  if (hasValues(datatype)) return valueOfTerm(term).kind === 'opaque';
  return TEXT_CHECKS.get(datatype)?.(textOf(term)) === false;
}

function hasValues(datatype: Term): boolean {
  if (datatype === XSD.boolean || numberTypeOf(datatype) !== undefined) return true;
  return (momentTypeOf(datatype) ?? durationTypeOf(datatype)) !== undefined;
}

/** Decoding is lenient, so only valid text comes back the same. */
function isBase64(text: string): boolean {
  return Buffer.from(text, 'base64').toString('base64') === text;
}
