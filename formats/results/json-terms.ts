import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import {
  blankNode,
  datatypeOf,
  iri,
  isBlankNode,
  isLiteral,
  isValidIri,
  isValidLanguageTag,
  languageLiteral,
  languageOf,
  literal,
  needsLanguage,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { exactNumber, numberLiteral } from './numbers.js';

export type PlainValue = string | number | boolean | null;

/** A term in the SPARQL JSON results format. */
export interface JsonTerm {
  readonly type: 'uri' | 'bnode' | 'literal';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
  readonly 'its:dir'?: string;
}

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));
const BLANK_NODE_LABEL = /^[\p{L}\p{N}_]([\p{L}\p{N}\p{M}_.·-]*[\p{L}\p{N}\p{M}_·-])?$/u;

/** A number where that loses no digit, a Boolean, null for unbound, or else the IRI, `_:label` or the literal's text. */
export function plainValue(term: Term | undefined): PlainValue {
  if (term === undefined) return null;
  if (!isLiteral(term)) return term;
  const text = textOf(term);
  const datatype = datatypeOf(term);
  if (datatype === XSD.string) return text;
  return (datatype === XSD.boolean ? BOOLEANS.get(text) : exactNumber(text, datatype)) ?? text;
}

export function toJsonTerm(term: Term): JsonTerm {
  const value = textOf(term);
  if (!isLiteral(term)) return { type: isBlankNode(term) ? 'bnode' : 'uri', value };
  const tag = languageOf(term);
  if (tag) {
    const [language, direction] = tag.split('--');
    return { type: 'literal', value, 'xml:lang': language, ...(direction && { 'its:dir': direction }) };
  }
  const datatype = datatypeOf(term);
  return datatype === XSD.string ? { type: 'literal', value } : { type: 'literal', value, datatype };
}

/** A string, number or Boolean is a literal; an object is a SPARQL JSON term. */
export function fromJsonTerm(json: unknown): Term {
  if (typeof json === 'string') return literal(wellFormed(json));
  if (typeof json === 'boolean') return literal(String(json), XSD.boolean);
  if (typeof json === 'number' || typeof json === 'bigint') return numberLiteral(json);
  if (!isRecord(json) || typeof json.value !== 'string') {
    throw badInput('Expected a string, a number, a Boolean or a term such as {"type": "uri", "value": "…"}.');
  }
  const value = wellFormed(json.value);
  switch (json.type) {
    case 'uri':
      return absoluteIri(value);
    case 'bnode':
      return labelledBlankNode(value.replace(/^_:/, ''));
    case 'literal':
    case 'typed-literal':
      return literalFrom(value, json);
    default:
      throw badInput(`The "type" of a term is "uri", "literal" or "bnode", not ${JSON.stringify(json.type)}.`);
  }
}

/** Values for variables, by name. A name may start with `?` or `$`. */
export function parametersFromJson(json: unknown): Map<string, Term> {
  const parameters = new Map<string, Term>();
  if (json === undefined || json === null) return parameters;
  if (!isRecord(json)) throw badInput('Parameters are an object with a value for each variable, such as {"age": 30}.');
  for (const [key, value] of Object.entries(json)) {
    const name = key.replace(/^[?$]/, '');
    try {
      if (!/^[\p{L}\p{N}\p{M}_·‿⁀]+$/u.test(name)) throw badInput('That is not the name of a variable.');
      parameters.set(name, fromJsonTerm(value));
    } catch (error) {
      if (!(error instanceof KgsqlError)) throw error;
      throw badInput(`Parameter ${JSON.stringify(key)}: ${error.message}`, { parameter: key });
    }
  }
  return parameters;
}

function literalFrom(text: string, json: Record<string, unknown>): Term {
  const { datatype, 'xml:lang': language, 'its:dir': direction } = json;
  const isForText = typeof datatype === 'string' && needsLanguage(datatype);
  if (!language) {
    if (isForText || direction) throw badInput('This literal needs a language, in "xml:lang".');
    return literal(text, datatype == null ? XSD.string : absoluteIri(datatype));
  }
  if (datatype != null && !isForText) throw badInput('A literal has a language or a datatype, not both.');
  const tag = direction ? `${language}--${direction}` : language;
  if (typeof tag !== 'string' || !isValidLanguageTag(tag)) {
    throw badInput(`${JSON.stringify(tag)} is not a language tag.`);
  }
  return languageLiteral(text, tag);
}

/** Checks an IRI that came from outside. */
export function absoluteIri(text: unknown): Term {
  if (typeof text === 'string' && isValidIri(text)) return iri(text);
  throw badInput(`${JSON.stringify(text)} is not an absolute IRI.`);
}

function labelledBlankNode(label: string): Term {
  if (BLANK_NODE_LABEL.test(label)) return blankNode(label);
  throw badInput(`${JSON.stringify(label)} is not a blank node label.`);
}

function wellFormed(text: string): string {
  if (text.isWellFormed()) return text;
  throw badInput('The text holds half of a surrogate pair, which is no Unicode character.');
}

export function isRecord(json: unknown): json is Record<string, unknown> {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}
