import { KgsqlError } from '../runtime/errors.js';
import { serialize } from './serialize.js';
import { iri, isBlankNode, isResource, isTripleTerm, type Term } from './term.js';

// A triple term is a triple used as a value, which does not state it: `<<( <http://a> <http://p> "text" )>>`.
// As in a statement, its subject and object may be any term. Each triple has one spelling, so `===` still compares.

export type TripleParts = readonly [subject: Term, predicate: Term, object: Term];

const OPENING = '<<( ';
const CLOSING = ' )>>';

/** Triple terms are taken apart by recursion, so one that is stored or given may be only this deep. */
const MAX_TRIPLE_TERM_DEPTH = 128;

export function tripleTerm(subject: Term, predicate: Term, object: Term): Term {
  return `${OPENING}${encode(subject)} <${predicate}> ${encode(object)}${CLOSING}` as Term;
}

export function partsOf(triple: Term): TripleParts {
  const subjectEnd = endOfPart(triple, OPENING.length);
  const predicateEnd = triple.indexOf(' ', subjectEnd + 1);
  return [
    decode(triple.slice(OPENING.length, subjectEnd)),
    decode(triple.slice(subjectEnd + 1, predicateEnd)),
    decode(triple.slice(predicateEnd + 1, -CLOSING.length)),
  ];
}

/** Replaces a term, or if it is a triple term, each of the other terms inside it. */
export function mapLeaves(term: Term, replace: (leaf: Term) => Term): Term {
  if (!isTripleTerm(term)) return replace(term);
  const [subject, predicate, object] = partsOf(term).map((part) => mapLeaves(part, replace));
  return tripleTerm(subject, predicate, object);
}

/** Whether a term passes the test, or if it is a triple term, one of the other terms inside it. */
export function someLeaf(term: Term, test: (leaf: Term) => boolean): boolean {
  return isTripleTerm(term) ? partsOf(term).some((part) => someLeaf(part, test)) : test(term);
}

/** Whether RDF allows the term as an object. In its triple terms, a subject is always an IRI or a blank node. */
export function isRdfTerm(term: Term): boolean {
  if (!isTripleTerm(term)) return true;
  const [subject, , object] = partsOf(term);
  return isResource(subject) && isRdfTerm(object);
}

/** The text of a triple term whose parts are written by `write`. */
export function formatTripleTerm(triple: Term, write: (part: Term) => string): string {
  const [subject, predicate, object] = partsOf(triple);
  return `${OPENING}${write(subject)} ${write(predicate)} ${write(object)}${CLOSING}`;
}

export function checkTripleTermDepth(depth: number): void {
  if (depth <= MAX_TRIPLE_TERM_DEPTH) return;
  const message = `The limit on the nesting of triple terms is ${MAX_TRIPLE_TERM_DEPTH} levels, and was exceeded.`;
  throw new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'tripleTermDepth', value: MAX_TRIPLE_TERM_DEPTH });
}

/** How many triple terms stand inside each other. It does not recurse, so it is safe on any text. */
export function depthOf(term: Term): number {
  let deepest = 0;
  for (let at = 0, depth = 0; isTripleTerm(term) && at >= 0; at = endOfWord(term, at) + 1 || -1) {
    if (term.startsWith(OPENING, at)) deepest = Math.max(deepest, ++depth);
    else if (term[at] === ')') depth--;
  }
  return deepest;
}

/** A label may hold any character, and a space would end it. */
function encode(part: Term): string {
  if (!isBlankNode(part)) return serialize(part);
  return part.replace(/[ \\]/g, (character) => (character === ' ' ? '\\u0020' : '\\u005C'));
}

function decode(part: string): Term {
  if (part[0] === '<') return part.startsWith(OPENING) ? (part as Term) : iri(part.slice(1, -1));
  if (part[0] !== '"') return part.replace(/\\u00(20|5C)/g, (_, code) => (code === '20' ? ' ' : '\\')) as Term;
  const end = part.lastIndexOf('"') + 1;
  // The escapes that `quote` writes are all JSON's too.
  const text = part.includes('\\') ? JSON.parse(part.slice(0, end)) : part.slice(1, end - 1);
  return `"${text}"${part[end] === '^' ? `^^${part.slice(end + 3, -1)}` : part.slice(end)}` as Term;
}

/** The place of the space after the part that starts at `start`. */
function endOfPart(triple: string, start: number): number {
  for (let at = start, depth = 0; ; ) {
    if (triple.startsWith(OPENING, at)) depth++;
    else if (triple[at] === ')') depth--;
    const end = endOfWord(triple, at);
    if (depth === 0 || end < 0) return end;
    at = end + 1;
  }
}

/** The place of the next space that is not inside a literal, or -1. */
function endOfWord(text: string, start: number): number {
  let at = start;
  if (text[at] === '"') for (at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
  return text.indexOf(' ', at);
}
