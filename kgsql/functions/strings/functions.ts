import { createHash } from 'node:crypto';
import { fold } from '../../../storage/words.js';
import { integerValue } from '../numbers/number.js';
import { booleanValue, isSimpleString, type StringValue, stringValue, type Value } from '../value.js';
import { findText } from './find-text.js';

type Unary = (value: Value) => Value | undefined;
type Binary = (left: Value, right: Value) => Value | undefined;

const SURROGATE = /[\uD800-\uDFFF]/;
const LAST_SINGLE_UNIT = 0xffff;
const ENCODED_BYTES = Array.from({ length: 256 }, (_, byte) =>
  String.fromCharCode(byte).replace(/[^\w.~-]/, `%${byte.toString(16).toUpperCase().padStart(2, '0')}`),
);

export const STRING_FUNCTIONS = {
  STRLEN: onString(({ text }) => integerValue(countCodePoints(text))),
  SUBSTR: substring,
  UCASE: onString(({ text, language }) => stringValue(text.toUpperCase(), language)),
  LCASE: onString(({ text, language }) => stringValue(text.toLowerCase(), language)),
  STRSTARTS: searching(({ text }, search) => booleanValue(text.startsWith(search))),
  STRENDS: searching(({ text }, search) => booleanValue(text.endsWith(search))),
  CONTAINS: searching(({ text }, search) => booleanValue(findText(text, search) >= 0)),
  STRBEFORE: searching(({ text, language }, search) => {
    const index = findText(text, search);
    return index < 0 ? stringValue('') : stringValue(text.slice(0, index), language);
  }),
  STRAFTER: searching(({ text, language }, search) => {
    const index = findText(text, search);
    return index < 0 ? stringValue('') : stringValue(text.slice(index + search.length), language);
  }),
  ENCODE_FOR_URI: onString(({ text }) => stringValue(percentEncode(text))),
  LANGMATCHES: languageMatches,
  MD5: hashing('md5'),
  SHA1: hashing('sha1'),
  SHA256: hashing('sha256'),
  SHA384: hashing('sha384'),
  SHA512: hashing('sha512'),
};

/** `kgsql:sortKey`, by which texts sort as people expect: Bosch, eBay, Électricité, Zeiss. */
export const sortKey = onString(({ text }) => stringValue(fold(text)));

function onString(apply: (value: StringValue) => Value): Unary {
  return (value) => (value.kind === 'string' ? apply(value) : undefined);
}

/** The second argument must have no language, or the same one as the first. */
function searching(apply: (within: StringValue, search: string) => Value): Binary {
  return (within, search) => {
    if (within.kind !== 'string' || search.kind !== 'string') return undefined;
    return search.language === '' || search.language === within.language ? apply(within, search.text) : undefined;
  };
}

function hashing(algorithm: string): Unary {
  return (value) =>
    isSimpleString(value) ? stringValue(createHash(algorithm).update(value.text).digest('hex')) : undefined;
}

/** Positions count code points from 1, and are rounded, as in XPath. */
function substring(source: Value, start: Value, length?: Value): Value | undefined {
  if (source.kind !== 'string' || start.kind !== 'number' || (length && length.kind !== 'number')) return undefined;
  const { text, language } = source;
  const first = Math.round(start.nearest) - 1;
  const end = length ? first + Math.round(length.nearest) : Infinity;
  const from = Math.max(first, 0);
  if (!(from < end)) return stringValue('', language);
  if (!SURROGATE.test(text)) return stringValue(text.slice(from, end), language);
  const offset = advance(text, 0, from);
  return stringValue(text.slice(offset, advance(text, offset, end - from)), language);
}

function advance(text: string, offset: number, codePoints: number): number {
  let index = offset;
  for (let count = 0; count < codePoints && index < text.length; count++) index += unitsAt(text, index);
  return index;
}

function countCodePoints(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let index = 0; index < text.length; index += unitsAt(text, index)) count++;
  return count;
}

function unitsAt(text: string, index: number): number {
  return (text.codePointAt(index) as number) > LAST_SINGLE_UNIT ? 2 : 1;
}

/** `encodeURIComponent` would not do: it leaves `!'()*` as they are, and XPath encodes them. */
function percentEncode(text: string): string {
  const bytes = Buffer.from(text);
  const encoded = Buffer.allocUnsafe(bytes.length * 3);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const replacement = ENCODED_BYTES[bytes[index]];
    for (let offset = 0; offset < replacement.length; offset++) encoded[length++] = replacement.charCodeAt(offset);
  }
  return encoded.toString('latin1', 0, length);
}

/** The basic filtering of RFC 4647. */
function languageMatches(tag: Value, range: Value): Value | undefined {
  if (!isSimpleString(tag) || !isSimpleString(range)) return undefined;
  if (range.text === '*') return booleanValue(tag.text !== '');
  return booleanValue(`${tag.text}-`.toLowerCase().startsWith(`${range.text}-`.toLowerCase()));
}
