import { datatypeOf, isBlankNode, isLiteral, isTripleTerm, languageOf, type Term, textOf } from './term.js';
import { XSD } from './vocabulary.js';

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', '\\': '\\\\', '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** A term in the syntax that N-Triples, SPARQL and KGSQL share. */
export function serialize(term: Term): string {
  if (isBlankNode(term) || isTripleTerm(term)) return term;
  if (!isLiteral(term)) return `<${term}>`;
  const quoted = quote(textOf(term));
  const language = languageOf(term);
  if (language) return `${quoted}@${language}`;
  const datatype = datatypeOf(term);
  return datatype === XSD.string ? quoted : `${quoted}^^<${datatype}>`;
}

export function quote(text: string): string {
  return `"${text.replace(/["\\\p{Cc}]/gu, escapeCharacter)}"`;
}

function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}
