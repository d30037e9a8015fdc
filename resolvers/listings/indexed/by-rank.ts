import { literal, type Term, textOf } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Reader } from '../../../kgsql/api.js';
import { MAX_TEXT_LENGTH, type TextMatches } from '../../../storage/words.js';
import type { KeyRange } from '../keyset.js';
import { subjectsOfTexts } from '../search.js';
import type { Batch } from './member-order.js';

const MAX_TEXTS_AT_ONCE = 16_384;

/** How far the texts of one word have been read. */
interface Progress {
  readonly texts: TextMatches;
  readonly subjects: Set<TermId>;
  /** The next length, unless all have been read. */
  from: number | undefined;
}

/**
 * The candidates of a search. A node's rank is the sum, over the words, of the length of its shortest text with that
 * word. So a node that ranks below some length has been met through every word, once each has been read up to there.
 * With one word the rank is a length, and the walk can start at a cursor and go either way.
 */
export function byRank(
  texts: readonly TextMatches[],
  { after, descending }: KeyRange,
  reader: Pick<Reader, 'snapshot' | 'budget'>,
): ((count: number) => Promise<Batch>) | undefined {
  const rank = after && rankIn(after[0]);
  if ((after && rank === undefined) || (descending && texts.length > 1)) return undefined;
  const from = texts.length === 1 ? Math.min(rank ?? (descending ? MAX_TEXT_LENGTH : 0), MAX_TEXT_LENGTH) : 0;
  const words = texts.map((own): Progress => ({ texts: own, subjects: new Set(), from }));
  const hindmost = (): Progress =>
    words.reduce((least, word) => ((word.from ?? Infinity) < (least.from ?? Infinity) ? word : least));

  // A text may repeat or be out of use, and few nodes that have one word have the others.
  const textsPerItem = texts.length === 1 ? 1.25 : 8;
  return async (wanted) => {
    const items: Term[] = [];
    for (let count = Math.ceil(wanted * textsPerItem); ; count = Math.min(3 * count, MAX_TEXTS_AT_ONCE)) {
      const word = hindmost();
      if (word.from === undefined) return { items, bound: undefined };
      if (items.length >= wanted) return { items, bound: [literal(String(word.from), XSD.integer)] };
      const { ids, next } = await word.texts.byLength({ from: word.from, descending, count });
      word.from = next;
      for (const id of await subjectsOfTexts(ids, reader)) {
        if (word.subjects.has(id)) continue;
        word.subjects.add(id);
        if (words.every(({ subjects }) => subjects.has(id))) items.push(reader.snapshot.terms.termOf(id));
      }
    }
  };
}

/** A client may have put anything in its cursor. */
function rankIn(key: Term | undefined): number | undefined {
  const digits = key && textOf(key);
  return digits && /^\d+$/.test(digits) && key === literal(digits, XSD.integer) ? Number(digits) : undefined;
}
