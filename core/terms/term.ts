import { randomBytes } from 'node:crypto';

declare const brand: unique symbol;

/**
 * An RDF term, held as one string so that `===` compares terms and a `Map` indexes them:
 * `http://example.org/a`, `_:b7`, `"text"`, `"text"@en` or `"7"^^http://…#integer`. Nothing is escaped.
 * A triple term is written as in N-Triples (`triple-term.ts`). Both stores persist these forms.
 */
export type Term = string & { readonly [brand]: true };

const XSD_STRING = 'http://www.w3.org/2001/XMLSchema#string' as Term;
const RDF_LANG_STRING = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#langString' as Term;
const RDF_DIRECTED_STRING = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString' as Term;
const QUOTE = 0x22;
const LESS_THAN = 0x3c;

/** Text from outside must pass `isValidIri` first. */
export function iri(value: string): Term {
  return value as Term;
}

export function blankNode(label: string): Term {
  return `_:${label}` as Term;
}

export function literal(text: string, datatype: Term = XSD_STRING): Term {
  return (datatype === XSD_STRING ? `"${text}"` : `"${text}"^^${datatype}`) as Term;
}

/** `tag` may end in a base direction, as in `ar--rtl`. Text from outside must pass `isValidLanguageTag` first. */
export function languageLiteral(text: string, tag: string): Term {
  return `"${text}"@${conventionalCase(tag)}` as Term;
}

/** Whether only a literal with a language tag may have the datatype. */
export function needsLanguage(datatype: string): boolean {
  return datatype === RDF_LANG_STRING || datatype === RDF_DIRECTED_STRING;
}

/** Whether it is a literal that has such a datatype in place of a language tag, which RDF does not allow. */
export function lacksLanguage(term: Term): boolean {
  return isLiteral(term) && !languageOf(term) && needsLanguage(datatypeOf(term));
}

export function isLiteral(term: Term): boolean {
  return term.charCodeAt(0) === QUOTE;
}

export function isBlankNode(term: Term): boolean {
  return term.startsWith('_:');
}

export function isTripleTerm(term: Term): boolean {
  return term.charCodeAt(0) === LESS_THAN;
}

export function isIri(term: Term): boolean {
  return isResource(term) && !isBlankNode(term);
}

/** An IRI or a blank node. Only these can name a statement or a graph, or be a subject in RDF. */
export function isResource(term: Term): boolean {
  return !isLiteral(term) && !isTripleTerm(term);
}

/** A literal's text, an IRI's text, a blank node's label or a triple term as it is written. */
export function textOf(term: Term): string {
  if (isLiteral(term)) return term.slice(1, term.lastIndexOf('"'));
  return isBlankNode(term) ? term.slice(2) : term;
}

export function datatypeOf(literalTerm: Term): Term {
  const suffix = literalTerm.lastIndexOf('"') + 1;
  if (suffix === literalTerm.length) return XSD_STRING;
  if (literalTerm[suffix] === '^') return literalTerm.slice(suffix + 2) as Term;
  return literalTerm.includes('--', suffix) ? RDF_DIRECTED_STRING : RDF_LANG_STRING;
}

/** The language tag with its direction, if any; empty for other literals. */
export function languageOf(literalTerm: Term): string {
  const suffix = literalTerm.lastIndexOf('"') + 1;
  return literalTerm[suffix] === '@' ? literalTerm.slice(suffix + 1) : '';
}

/** An IRI up to its last `#`, `/` or `:`. */
export function namespaceOf(iriTerm: Term): string {
  return iriTerm.slice(0, Math.max(iriTerm.lastIndexOf('#'), iriTerm.lastIndexOf('/'), iriTerm.lastIndexOf(':')) + 1);
}

export function localNameOf(iriTerm: Term): string {
  return iriTerm.slice(namespaceOf(iriTerm).length);
}

/** Whether the text is an absolute IRI that every RDF format can write. */
export function isValidIri(text: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:[^\0- <>"{}|^`\\]*$/.test(text);
}

export function isValidLanguageTag(tag: string): boolean {
  return /^[a-z]+(-[a-z0-9]+)*(--(ltr|rtl))?$/i.test(tag);
}

/** A prefix for blank node labels that no other file, request or store shares. */
export function newBlankNodeScope(): string {
  return `b${randomBytes(8).toString('hex')}`;
}

/** Tags ignore case, so they are normalized to the case that BCP 47 recommends (`en`, `en-GB`, `zh-Hant`). */
function conventionalCase(tag: string): string {
  const subtags = tag.toLowerCase().split('-');
  for (let index = 1; index < subtags.length && subtags[index - 1].length > 1; index++) {
    const subtag = subtags[index];
    if (subtag.length === 2) subtags[index] = subtag.toUpperCase();
    if (subtag.length === 4) subtags[index] = subtag[0].toUpperCase() + subtag.slice(1);
  }
  return subtags.join('-');
}
