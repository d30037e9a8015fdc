import { badInput } from '../core/runtime/errors.js';
import { quote } from '../core/terms/serialize.js';
import {
  blankNode,
  iri,
  isValidIri,
  isValidLanguageTag,
  languageLiteral,
  literal,
  type Term,
} from '../core/terms/term.js';

const MAX_EXCERPT_LENGTH = 80;

/** Text from a file, made safe and short enough for a message. */
export function excerpt(text: string): string {
  return quote((text.length > MAX_EXCERPT_LENGTH ? `${text.slice(0, MAX_EXCERPT_LENGTH)}…` : text).toWellFormed());
}

/** Decoding leaves half a surrogate pair for each byte that it cannot read, so this check finds those too. */
export function checkedText(text: string): string {
  if (text.isWellFormed()) return text;
  throw badInput(
    `${excerpt(text)} holds a broken character. If the file is not in UTF-8, --encoding names what it is in.`,
  );
}

export function checkedIri(text: string): Term {
  if (isValidIri(checkedText(text))) return iri(text);
  if (isValidIri(`base:${text}`)) throw badInput(`The IRI ${excerpt(text)} is relative, and there is no base IRI.`);
  throw badInput(`${excerpt(text)} is not a valid IRI.`);
}

export function checkedLanguageLiteral(text: string, tag: string): Term {
  if (!isValidLanguageTag(tag)) throw badInput(`${excerpt(tag)} is not a valid language tag.`);
  return languageLiteral(checkedText(text), tag);
}

/** The term with this spelling, which is that of `Term` itself. */
export function checkedTerm(spelling: string): Term {
  if (spelling.startsWith('_:') && spelling.length > 2) return blankNode(checkedText(spelling.slice(2)));
  if (!spelling.startsWith('"')) return checkedIri(spelling);
  const closingQuote = spelling.lastIndexOf('"');
  const text = checkedText(spelling.slice(1, closingQuote));
  const suffix = spelling.slice(closingQuote + 1);
  if (closingQuote > 0) {
    if (suffix === '') return literal(text);
    if (suffix.startsWith('@')) return checkedLanguageLiteral(text, suffix.slice(1));
    if (suffix.startsWith('^^')) return literal(text, checkedIri(suffix.slice(2)));
  }
  throw badInput(`${excerpt(spelling)} is not a valid literal.`);
}
