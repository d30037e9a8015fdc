import {
  datatypeOf,
  isBlankNode,
  isLiteral,
  isTripleTerm,
  languageLiteral,
  literal,
  type Term,
  textOf,
} from '../../core/terms/term.js';
import { partsOf } from '../../core/terms/triple-term.js';
import { XSD } from '../../core/terms/vocabulary.js';
import { type DurationValue, parseDuration } from './dates/duration.js';
import { type MomentValue, parseMoment } from './dates/moment.js';
import { formatNumber, type NumberValue, parseNumber } from './numbers/number.js';

export { integerValue } from './numbers/number.js';

/** A term, parsed for computing with. It keeps the term it came from; `termOfValue` makes one for a computed value. */
export type Value =
  NodeValue | TripleValue | StringValue | BooleanValue | NumberValue | MomentValue | DurationValue | OpaqueValue;

interface NodeValue {
  readonly kind: 'iri' | 'blankNode';
  readonly term: Term;
}

export interface TripleValue {
  readonly kind: 'tripleTerm';
  readonly term: Term;
  /** Filled in by `partValuesOf`. */
  parts?: readonly Value[];
}

export interface StringValue {
  readonly kind: 'string';
  term: Term | undefined;
  readonly text: string;
  /** With its direction, if any. Empty in an `xsd:string`. */
  readonly language: string;
}

interface BooleanValue {
  readonly kind: 'boolean';
  readonly term: Term;
  readonly truth: boolean;
}

/** A literal of an unknown datatype, or one that is ill-typed. */
interface OpaqueValue {
  readonly kind: 'opaque';
  readonly term: Term;
}

const TRUE: Value = { kind: 'boolean', term: literal('true', XSD.boolean), truth: true };
const FALSE: Value = { kind: 'boolean', term: literal('false', XSD.boolean), truth: false };

const QUOTE = '"'.charCodeAt(0);

let lastDatatype: Term = XSD.decimal;

export function valueOfTerm(term: Term): Value {
  if (isTripleTerm(term)) return { kind: 'tripleTerm', term };
  if (!isLiteral(term)) return { kind: isBlankNode(term) ? 'blankNode' : 'iri', term };
  // The quote is near the end, and a call of `lastIndexOf` costs more than this loop.
  let end = term.length - 1;
  while (term.charCodeAt(end) !== QUOTE) end--;
  const text = term.slice(1, end);
  if (end === term.length - 1) return { kind: 'string', term, text, language: '' };
  if (term[end + 1] === '@') return { kind: 'string', term, text, language: term.slice(end + 2) };
  // Consecutive terms usually share a datatype. Reusing the same string saves hashing it for each Map lookup.
  if (term.length - end - 3 !== lastDatatype.length || !term.endsWith(lastDatatype)) lastDatatype = datatypeOf(term);
  const datatype = lastDatatype;
  return (
    parseNumber(term, text, datatype) ??
    parseMoment(term, text, datatype) ??
    parseBoolean(term, text, datatype) ??
    parseDuration(term, text, datatype) ?? { kind: 'opaque', term }
  );
}

export function termOfValue(value: Value): Term {
  if (value.kind === 'number') {
    value.term ??= literal(formatNumber(value), XSD[value.type]);
  } else if (value.kind === 'string') {
    value.term ??= value.language ? languageLiteral(value.text, value.language) : literal(value.text);
  }
  return value.term as Term;
}

/** The subject, the predicate and the object. */
export function partValuesOf(triple: TripleValue): readonly Value[] {
  triple.parts ??= partsOf(triple.term).map(valueOfTerm);
  return triple.parts;
}

/** The number, if the value's term is a canonical `xsd:integer` in the safe range. */
export function smallIntegerOf(value: Value): number | undefined {
  if (value.kind !== 'number' || value.type !== 'integer' || !Number.isSafeInteger(value.nearest)) return undefined;
  const isCanonical = value.term === undefined || value.term === literal(String(value.nearest), XSD.integer);
  return isCanonical ? value.nearest : undefined;
}

export function booleanValue(truth: boolean): Value {
  return truth ? TRUE : FALSE;
}

export function stringValue(text: string, language = ''): StringValue {
  return { kind: 'string', term: undefined, text, language };
}

export function isLiteralValue(value: Value): boolean {
  return value.kind !== 'iri' && value.kind !== 'blankNode' && value.kind !== 'tripleTerm';
}

export function isSimpleString(value: Value): value is StringValue & { readonly language: '' } {
  return value.kind === 'string' && value.language === '';
}

/** What STR gives. */
export function textOfValue(value: Value): string | undefined {
  if (value.kind === 'string') return value.text;
  return value.kind === 'blankNode' || value.kind === 'tripleTerm' ? undefined : textOf(termOfValue(value));
}

function parseBoolean(term: Term, text: string, datatype: Term): BooleanValue | undefined {
  if (datatype !== XSD.boolean || !/^(true|false|1|0)$/.test(text)) return undefined;
  return { kind: 'boolean', term, truth: text === 'true' || text === '1' };
}
