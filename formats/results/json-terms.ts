import { isRecord } from '../../core/runtime/collections.js';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import {
  blankNode,
  datatypeOf,
  iri,
  isBlankNode,
  isIri,
  isLiteral,
  isTripleTerm,
  isValidIri,
  isValidLanguageTag,
  languageLiteral,
  languageOf,
  literal,
  needsLanguage,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { checkTripleTermDepth, partsOf, tripleTerm } from '../../core/terms/triple-term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { exactNumber, numberLiteral } from './numbers.js';

export type PlainValue = string | number | boolean | null;

/** A term in the SPARQL JSON results format. */
export type JsonTerm = JsonLeaf | JsonTripleTerm;

interface JsonLeaf {
  readonly type: 'uri' | 'bnode' | 'literal';
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
  readonly 'its:dir'?: string;
}

interface JsonTripleTerm {
  readonly type: 'triple';
  readonly value: Readonly<Record<'subject' | 'predicate' | 'object', JsonTerm>>;
}

const BOOLEANS = new Map(Object.entries({ true: true, 1: true, false: false, 0: false }));
const BLANK_NODE_LABEL = /^[\p{L}\p{N}_]([\p{L}\p{N}\p{M}_.·-]*[\p{L}\p{N}\p{M}_·-])?$/u;

/** A number where that loses no digit, a Boolean, null for unbound, or else the term's text. */
export function plainValue(term: Term | undefined): PlainValue {
  if (term === undefined) return null;
  if (!isLiteral(term)) return term;
  const text = textOf(term);
  const datatype = datatypeOf(term);
  if (datatype === XSD.string) return text;
  return (datatype === XSD.boolean ? BOOLEANS.get(text) : exactNumber(text, datatype)) ?? text;
}

export function toJsonTerm(term: Term): JsonTerm {
  if (isTripleTerm(term)) {
    const [subject, predicate, object] = partsOf(term).map(toJsonTerm);
    return { type: 'triple', value: { subject, predicate, object } };
  }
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
  return readJsonTerm(json, labelledBlankNode);
}

/** As `fromJsonTerm`, where `blankNodeOf` gives the blank node for a label. */
export function readJsonTerm(json: unknown, blankNodeOf: (label: string) => Term): Term {
  const read = (part: unknown, depth: number): Term => {
    if (!isRecord(part) || part.type !== 'triple') return fromJsonLeaf(part, blankNodeOf);
    checkTripleTermDepth(depth);
    const { value } = part;
    if (!isRecord(value) || [value.subject, value.predicate, value.object].includes(undefined))
      throw badInput('The "value" of a triple term is an object with a "subject", a "predicate" and an "object".');
    const predicate = read(value.predicate, depth + 1);
    if (!isIri(predicate)) throw badInput('The predicate of a triple term must be an IRI.');
    return tripleTerm(read(value.subject, depth + 1), predicate, read(value.object, depth + 1));
  };
  return read(json, 1);
}

function fromJsonLeaf(json: unknown, blankNodeOf: (label: string) => Term): Term {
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
      return blankNodeOf(value);
    case 'literal':
    case 'typed-literal':
      return literalFrom(value, json);
    default:
      throw badInput(
        `The "type" of a term is "uri", "literal", "bnode" or "triple", not ${JSON.stringify(json.type)}.`,
      );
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

function labelledBlankNode(written: string): Term {
  const label = written.replace(/^_:/, '');
  if (BLANK_NODE_LABEL.test(label)) return blankNode(label);
  throw badInput(`${JSON.stringify(label)} is not a blank node label.`);
}

function wellFormed(text: string): string {
  if (text.isWellFormed()) return text;
  throw badInput('The text holds half of a surrogate pair, which is no Unicode character.');
}
