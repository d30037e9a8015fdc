import { randomUUID } from 'node:crypto';
import { resolve } from 'relative-to-absolute-iri';
import {
  datatypeOf,
  iri,
  isValidIri,
  isValidLanguageTag,
  languageLiteral,
  literal,
  namespaceOf,
  needsLanguage,
} from '../../core/terms/term.js';
import { tripleTerm } from '../../core/terms/triple-term.js';
import {
  booleanValue,
  isLiteralValue,
  isSimpleString,
  partValuesOf,
  stringValue,
  termOfValue,
  textOfValue,
  type Value,
  valueOfTerm,
} from './value.js';

/** Far beyond any real tag, and short enough to validate safely. */
const MAX_LANGUAGE_TAG_LENGTH = 1000;

/** The functions that inspect and build terms. */
export const TERM_FUNCTIONS = {
  ISIRI: (value: Value): Value => booleanValue(value.kind === 'iri'),
  ISBLANK: (value: Value): Value => booleanValue(value.kind === 'blankNode'),
  ISLITERAL: (value: Value): Value => booleanValue(isLiteralValue(value)),
  ISNUMERIC: (value: Value): Value => booleanValue(value.kind === 'number'),
  ISTRIPLE: (value: Value): Value => booleanValue(value.kind === 'tripleTerm'),
  TRIPLE: triple,
  SUBJECT: partOfTriple(0),
  PREDICATE: partOfTriple(1),
  OBJECT: partOfTriple(2),
  STR: plainText,
  LANG: (value: Value): Value | undefined => (isLiteralValue(value) ? stringValue(languageParts(value)[0]) : undefined),
  LANGDIR: (value: Value): Value | undefined =>
    isLiteralValue(value) ? stringValue(languageParts(value)[1]) : undefined,
  HASLANG: (value: Value): Value => booleanValue(languageParts(value)[0] !== ''),
  HASLANGDIR: (value: Value): Value => booleanValue(languageParts(value)[1] !== ''),
  DATATYPE: (value: Value): Value | undefined =>
    isLiteralValue(value) ? valueOfTerm(datatypeOf(termOfValue(value))) : undefined,
  NAMESPACE: (value: Value): Value | undefined =>
    value.kind === 'iri' ? iriValue(namespaceOf(value.term)) : undefined,
  IRI: resolveIri,
  STRDT: withDatatype,
  STRLANG: withLanguage,
  STRLANGDIR: withDirection,
  UUID: (): Value | undefined => iriValue(`urn:uuid:${randomUUID()}`),
  STRUUID: (): Value => stringValue(randomUUID()),
};

function plainText(value: Value): Value | undefined {
  const text = textOfValue(value);
  return text === undefined ? undefined : stringValue(text);
}

/** Each is empty where the value has none. */
function languageParts(value: Value): [language: string, direction: string] {
  const tag = value.kind === 'string' ? value.language : '';
  const dashes = tag.indexOf('--');
  return dashes < 0 ? [tag, ''] : [tag.slice(0, dashes), tag.slice(dashes + 2)];
}

function triple(subject: Value, predicate: Value, object: Value): Value | undefined {
  if ((subject.kind !== 'iri' && subject.kind !== 'blankNode') || predicate.kind !== 'iri') return undefined;
  const term = tripleTerm(subject.term, predicate.term, termOfValue(object));
  return { kind: 'tripleTerm', term, parts: [subject, predicate, object] };
}

function partOfTriple(index: number): (value: Value) => Value | undefined {
  return (value) => (value.kind === 'tripleTerm' ? partValuesOf(value)[index] : undefined);
}

function iriValue(text: string): Value | undefined {
  return isValidIri(text) ? { kind: 'iri', term: iri(text) } : undefined;
}

function resolveIri(value: Value, base?: Value): Value | undefined {
  if (value.kind === 'iri') return value;
  if (!isSimpleString(value)) return undefined;
  if (base === undefined || isValidIri(value.text)) return iriValue(value.text);
  try {
    return iriValue(resolve(value.text, textOfValue(base)));
  } catch {
    return undefined;
  }
}

function withDatatype(text: Value, datatype: Value): Value | undefined {
  if (!isSimpleString(text) || datatype.kind !== 'iri') return undefined;
  return needsLanguage(datatype.term) ? undefined : valueOfTerm(literal(text.text, datatype.term));
}

function withLanguage(text: Value, tag: Value): Value | undefined {
  if (!isSimpleString(text) || !isSimpleString(tag)) return undefined;
  if (tag.text.length > MAX_LANGUAGE_TAG_LENGTH || !isValidLanguageTag(tag.text)) return undefined;
  return valueOfTerm(languageLiteral(text.text, tag.text));
}

function withDirection(text: Value, tag: Value, direction: Value): Value | undefined {
  if (!isSimpleString(tag) || !isSimpleString(direction) || !/^(ltr|rtl)$/.test(direction.text)) return undefined;
  return withLanguage(text, stringValue(`${tag.text}--${direction.text}`));
}
