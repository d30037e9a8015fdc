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
import { checkTripleTermDepth, depthOf, partsOf, type TripleParts, tripleTerm } from '../core/terms/triple-term.js';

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
  throw badInput(whyInvalidIri(text) ?? `${excerpt(text)} is not a valid IRI.`);
}

/** Names the first character of the text that no IRI may have, if there is one. */
export function whyInvalidIri(text: string): string | undefined {
  const character = /[\0- <>"{}|^`\\]/.exec(text)?.[0];
  if (character === undefined) return undefined;
  const name = character === ' ' ? 'a space' : character < ' ' ? 'a control character' : `the character ${character}`;
  return `${excerpt(text)} is not a valid IRI: an IRI cannot hold ${name}. Write ${encodeURIComponent(character)} in its place.`;
}

export function checkedLanguageLiteral(text: string, tag: string): Term {
  if (!isValidLanguageTag(tag)) throw badInput(`${excerpt(tag)} is not a valid language tag.`);
  return languageLiteral(checkedText(text), tag);
}

/** Checks text that is written in the way of `Term` itself. */
export function checkedTerm(written: string): Term {
  if (written.startsWith('_:') && written.length > 2) return blankNode(checkedText(written.slice(2)));
  if (written.startsWith('<<(')) return checkedTripleTerm(written as Term);
  if (!written.startsWith('"')) return checkedIri(written);
  const closingQuote = written.lastIndexOf('"');
  const text = checkedText(written.slice(1, closingQuote));
  const suffix = written.slice(closingQuote + 1);
  if (closingQuote > 0) {
    if (suffix === '') return literal(text);
    if (suffix.startsWith('@')) return checkedLanguageLiteral(text, suffix.slice(1));
    if (suffix.startsWith('^^')) return literal(text, checkedIri(suffix.slice(2)));
  }
  throw badInput(`${excerpt(written)} is not a valid literal.`);
}

function checkedTripleTerm(written: Term): Term {
  checkTripleTermDepth(depthOf(written));
  const parts = partsIfWellFormed(written);
  if (!parts) throw badInput(`${excerpt(written)} is not a valid triple term.`);
  return tripleTerm(checkedTerm(parts[0]), checkedIri(parts[1]), checkedTerm(parts[2]));
}

function partsIfWellFormed(written: Term): TripleParts | undefined {
  try {
    const parts = partsOf(written);
    return tripleTerm(...parts) === written ? parts : undefined;
  } catch {
    return undefined;
  }
}
