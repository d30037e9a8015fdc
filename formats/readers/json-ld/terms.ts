import {
  isValidIri,
  isValidLanguageTag,
  languageLiteral,
  literal,
  needsLanguage,
  type Term,
} from '../../../core/terms/term.js';
import { STANDARD_PREFIXES, XSD } from '../../../core/terms/vocabulary.js';
import { checkedIri, checkedText, excerpt } from '../../checked-terms.js';
import { type DocumentSink, syntaxError } from '../../staging/document-sink.js';
import type { ActiveContext, Definition } from './contexts.js';
import { isScalar, type Json, type JsonTree, type Scalar } from './json-tree.js';

/** `undefined` stands for what has no RDF term, such as a relative IRI. Statements with it are left out. */
export type MaybeTerm = Term | undefined;

/** The keywords of an object, with their values. */
export type Keywords = ReadonlyMap<string, Json>;

const RDF_JSON = `${STANDARD_PREFIXES.rdf}JSON` as Term;
const VALUE_KEYWORDS = ['@value', '@type', '@language', '@direction', '@index'];

/** Makes RDF terms of the values of a JSON-LD document. */
export class JsonLdTerms {
  constructor(
    private readonly sink: DocumentSink,
    private readonly tree: JsonTree,
    /** Is told of each thing that gives no term. */
    private readonly ignore: (what: string) => void,
  ) {}

  node(expanded: string | null): MaybeTerm {
    if (expanded === null) return undefined;
    this.sink.noteExpansion(expanded.length);
    if (expanded.startsWith('_:')) return this.sink.blankNodes.labelled(checkedText(expanded.slice(2)));
    if (isValidIri(expanded) && expanded.indexOf('#') === expanded.lastIndexOf('#')) return checkedIri(expanded);
    this.ignore(`${excerpt(expanded)}, which is not a full and valid IRI`);
    return undefined;
  }

  /** A bare value, whose type or language comes from the definition of its key. */
  scalar(value: Scalar, { type, language, direction, container }: Definition, context: ActiveContext): MaybeTerm {
    if (typeof value === 'string' && type === '@vocab') return this.node(context.expandType(value));
    if (typeof value === 'string' && (type === '@id' || (!type && container?.['@type'])))
      return this.node(context.expandId(value));
    if (type && !type.startsWith('@')) return this.#typed(value, type);
    return typeof value === 'string' ? this.text(value, language, direction) : this.#typed(value, undefined);
  }

  text(text: string, language: string | null | undefined, direction: string | null | undefined): MaybeTerm {
    if (!language) return literal(checkedText(text));
    const tag = direction ? `${language}--${direction}` : language;
    if (isValidLanguageTag(tag)) return languageLiteral(checkedText(text), tag);
    this.ignore(`a text with the invalid language tag ${excerpt(tag)}`);
    return undefined;
  }

  json(value: Json): Term {
    return literal(this.tree.serialize(value, true), RDF_JSON);
  }

  /** An object with `@value`. It gives `null` if it says that there is no value. */
  valueObject(keywords: Keywords, context: ActiveContext): MaybeTerm | null {
    const [value, type, language, direction] = VALUE_KEYWORDS.map((keyword) => keywords.get(keyword));
    const stranger = [...keywords.keys()].find((keyword) => !VALUE_KEYWORDS.includes(keyword));
    if (stranger) throw syntaxError(`An object with @value cannot have ${stranger}`);
    if (type !== undefined && (language !== undefined || direction !== undefined))
      throw syntaxError('A value cannot have both a @type and a @language or @direction');
    if (type !== undefined && typeof type !== 'string') throw syntaxError('The @type of a value must be one string');
    const datatype = type === undefined ? undefined : context.expandType(type);
    if (datatype === '@json') return this.json(value as Json);
    if (value === null) return null;
    if (!isScalar(value))
      throw syntaxError('@value must be a string, a number or a Boolean, unless its @type is @json');
    if (datatype === null || (datatype && !isValidIri(datatype)))
      throw syntaxError(`The @type of a value must be an IRI, which ${excerpt(type as string)} is not`);
    if (language === undefined || language === null) return this.#typed(value, datatype);
    if (typeof language !== 'string' || typeof value !== 'string')
      throw syntaxError('@language must be a string, and so must its @value');
    if (direction !== undefined && direction !== null && direction !== 'ltr' && direction !== 'rtl')
      throw syntaxError('@direction must be "ltr" or "rtl"');
    return this.text(value, language, direction);
  }

  #typed(value: Scalar, type: string | undefined): Term {
    const datatype = type === undefined ? undefined : checkedIri(type);
    this.sink.noteExpansion(datatype?.length ?? 0);
    if (datatype && needsLanguage(datatype))
      throw syntaxError(`${excerpt(`${value}`)} needs a language tag in place of the datatype <${datatype}>`);
    if (typeof value === 'string') return literal(checkedText(value), datatype);
    if (typeof value === 'boolean') return literal(`${value}`, datatype ?? XSD.boolean);
    const isInteger = typeof value === 'bigint' || (Number.isInteger(value) && Math.abs(value) < 1e21);
    if (isInteger && datatype !== XSD.double) return literal(`${value}`, datatype ?? XSD.integer);
    // XSD's decimals have no exponent, so JSON-LD's form for doubles would make the literal ill-typed.
    if (datatype === XSD.decimal && /^[\d.-]+$/.test(`${value}`)) return literal(`${value}`, datatype);
    return literal(canonicalDouble(Number(value)), datatype ?? XSD.double);
  }
}

function canonicalDouble(value: number): string {
  if (!Number.isFinite(value)) return value > 0 ? 'INF' : '-INF';
  return value.toExponential().replace(/(\.\d+)?e\+?/, (_, fraction = '.0') => `${fraction}E`);
}
