import { isMintedId } from '../../../core/terms/minted-id.js';
import { datatypeOf, isLiteral, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { indexedWords, textLengthOf } from '../../words.js';
import { keyOf } from '../keys.js';
import { lengthWord, WORD_PROPERTY } from '../layout.js';

const NUMERALS: ReadonlyMap<Term, RegExp> = new Map([
  [XSD.integer, /^[+-]?\d+$/],
  [XSD.decimal, /^[+-]?(\d+(\.\d*)?|\.\d+)$/],
  [XSD.double, /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/],
]);

/** What a term's node holds, whether or not it is also a statement. A text that format 1 wrote has no length. */
export function termProperties(term: Term, hasLength = true): Record<string, string> {
  const properties: Record<string, string> = { key: keyOf(term) };
  if (properties.key !== term) properties.term = term;
  const indexed = isMintedId(term) ? undefined : indexedWords(term);
  if (!indexed?.words.length) return properties;
  const words = new Set(indexed.words);
  if (indexed.index === 'text' && hasLength) words.add(lengthWord(textLengthOf(term)));
  properties[WORD_PROPERTY[indexed.index]] = [...words].join(' ');
  return properties;
}

/** A statement's `number`: the double nearest to its object, if that is a finite integer, decimal or double. */
export function numberOf(object: Term): number | null {
  const value =
    isLiteral(object) && NUMERALS.get(datatypeOf(object))?.test(textOf(object)) ? Number(textOf(object)) : NaN;
  // Adding zero turns -0 into 0, which Neo4j would order apart.
  return Number.isFinite(value) ? value + 0 : null;
}
