import { datatypeOf, isIri, isLiteral, languageOf, localNameOf, type Term, textOf } from '../core/terms/term.js';
import type { Column } from '../core/terms/term-id.js';
import { XSD } from '../core/terms/vocabulary.js';

/** `text` indexes string literals by their words, and `name` indexes IRIs by the words of their local names. */
export type WordIndex = 'text' | 'name';

/** The texts that have a word with some prefix. As in `findByWord`, they may repeat or be out of use. */
export interface TextMatches {
  /** Roughly how many there are. A store may stop counting at a few thousand. */
  readonly count: number;
  byLength(request: TextRequest): Promise<TextBatch>;
}

/** Asks for the texts of the length `from` or more or, with `descending`, of that length or less. */
export interface TextRequest {
  readonly from: number;
  readonly descending: boolean;
  /** The batch ends with the length at which it reaches this many texts. */
  readonly count: number;
}

export interface TextBatch {
  /** In no order. */
  readonly ids: Column;
  /** The length that the next batch starts from. It is absent if no text is left. */
  readonly next: number | undefined;
}

/** Longer texts count as this long. */
export const MAX_TEXT_LENGTH = 65_535;

export const MAX_WORD_LENGTH = 48;
const SURROGATE_PAIR = /[\uD800-\uDBFF][\uDC00-\uDFFF]/g;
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
  return isText(term) ? { index: 'text', text: textOf(term) } : undefined;
}

/** Tells whether the `text` index finds a term by `prefix`, which is one of `wordsOf`. */
export function wordTest(prefix: string): (term: Term) => boolean {
  // A prefix has only letters, digits and marks. Most texts are ASCII, and need not be split.
  const inAscii = new RegExp(`(?<![a-z0-9])${prefix}`, 'i');
  return (term) => {
    if (!isText(term)) return false;
    const text = textOf(term);
    return PRINTABLE_ASCII.test(text) ? inAscii.test(text) : wordsOf(text).some((word) => word.startsWith(prefix));
  };
}

/** In code points, as STRLEN counts. */
export function textLengthOf(term: Term): number {
  const text = textOf(term);
  return Math.min(MAX_TEXT_LENGTH, text.length - (text.match(SURROGATE_PAIR)?.length ?? 0));
}

function isText(term: Term): boolean {
  return isLiteral(term) && (datatypeOf(term) === XSD.string || languageOf(term) !== '');
}

/** The text in lower case and without accents. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{Mn}/gu, '')
    .replace(/[ßæœøđðłþıς]/g, (letter) => PLAIN_LETTERS[letter]);
}
