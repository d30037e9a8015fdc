import { datatypeOf, isLiteral, type Term, textOf } from '../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../core/terms/vocabulary.js';
import { isDurationType } from './dates/duration.js';
import { isMomentType } from './dates/moment.js';
import { numberTypeOf } from './numbers/number.js';
import { valueOfTerm } from './value.js';

type TextCheck = (text: string) => boolean;

const NAME_START = String.raw`:A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}`;
const STARTS_AS_NAME = new RegExp(`^[${NAME_START}]`, 'u');
const NOT_IN_NAME = new RegExp(String.raw`[^\u0300-\u036F${NAME_START}.0-9\xB7\u203F\u2040-]`, 'u');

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
  return isMomentType(datatype) || isDurationType(datatype);
}

/** Decoding is lenient, so only valid text comes back the same. */
function isBase64(text: string): boolean {
  return Buffer.from(text, 'base64').toString('base64') === text;
}
