import { datatypeOf, isIri, isLiteral, languageOf, localNameOf, type Term, textOf } from '../core/terms/term.js';
import { XSD } from '../core/terms/vocabulary.js';

/** `text` indexes string literals by their words, and `name` indexes IRIs by the words of their local names. */
export type WordIndex = 'text' | 'name';

export const MAX_WORD_LENGTH = 48;
const PRINTABLE_ASCII = /^[ -~]*$/;
/** Letters that Unicode does not decompose, though people type them without the stroke or ligature. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};
/** Scripts written without spaces are indexed by character. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{N}\p{Mc}])+/gu;

/** The words of a text, without case or accents. Stores persist them, so a change here is a change of format. */
export function wordsOf(text: string): string[] {
  const words = PRINTABLE_ASCII.test(text) ? text.toLowerCase().match(/[a-z0-9]+/g) : fold(text).match(WORD);
  return (words ?? []).map((word) =>
    word.length > MAX_WORD_LENGTH ? [...word].slice(0, MAX_WORD_LENGTH).join('') : word,
  );
}

/** The index that a term belongs in and its words there, unless it has none. */
export function indexedWords(term: Term): { index: WordIndex; words: string[] } | undefined {
  const indexed = indexedText(term);
  return indexed && { index: indexed.index, words: wordsOf(indexed.text) };
}

/** The same, with the text that the words are taken from. */
export function indexedText(term: Term): { index: WordIndex; text: string } | undefined {
  if (isIri(term)) {
    const name = localNameOf(term);
    const camelCaseSplit = name.replace(/([a-z])([A-Z])/g, '$1 $2');
    return { index: 'name', text: camelCaseSplit === name ? name : `${name} ${camelCaseSplit}` };
  }
  const isText = isLiteral(term) && (datatypeOf(term) === XSD.string || languageOf(term) !== '');
  return isText ? { index: 'text', text: textOf(term) } : undefined;
}

/** The text in lower case and without accents. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{Mn}/gu, '')
    .replace(/[ßæœøđðłþıς]/g, (letter) => PLAIN_LETTERS[letter]);
}
