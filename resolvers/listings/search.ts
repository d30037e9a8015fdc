import { unique } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import type { TermId } from '../../core/terms/term-id.js';
import type { Algebra, Expression } from '../../kgsql/algebra/algebra.js';
import { call, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import { type WordIndex, wordsOf } from '../../storage/words.js';
import { checkCount } from '../request/inputs.js';
import { aggregate, ITEM, RANK } from './selection.js';

const MAX_WORDS = 64;
const BYTES_PER_TERM = 100;

export function searchWords(text: string, argument: string): string[] {
  const words = unique(wordsOf(text));
  checkCount(words.length, MAX_WORDS, 'words', argument);
  return words;
}

/** The different terms with a word that starts with `prefix`, some of which may be out of use. */
export async function* termsWithWord(reader: Reader, index: WordIndex, prefix: string): AsyncGenerator<Term[]> {
  const { snapshot, budget } = reader;
  const seen = new Set<TermId>();
  for await (const ids of snapshot.findByWord(index, prefix)) {
    const terms: Term[] = [];
    await budget.inChunks(ids.length, (start, end) => {
      for (const id of ids.slice(start, end)) if (!seen.has(id) && seen.add(id)) terms.push(snapshot.terms.termOf(id));
    });
    budget.reserve(terms.length * BYTES_PER_TERM);
    yield terms;
  }
}

/** Binds `ITEM` to the nodes that have every word in some text, and `RANK` to how long those texts are. */
export async function searchPattern(text: string, reader: Reader): Promise<Algebra> {
  const words = searchWords(text, 'search');
  if (words.length === 0) return oneOf(ITEM.name, []);
  const matches: Algebra[] = [];
  for (const [index, word] of words.entries()) {
    const texts: Term[] = [];
    for await (const terms of termsWithWord(reader, 'text', word)) for (const term of terms) texts.push(term);
    const matched = variable(`text${index}`);
    matches.push({
      kind: 'group',
      input: join([oneOf(matched.name, texts), pattern(ITEM, variable(`textPredicate${index}`), matched)]),
      keys: [ITEM.name],
      aggregates: [aggregate('MIN', call('STRLEN', matched), `length${index}`)],
    });
  }
  const lengths = words.map((_, index): Expression => variable(`length${index}`));
  const expression = lengths.reduce((sum, length) => call('+', sum, length));
  return { kind: 'extend', input: join(matches), variable: RANK.name, expression };
}
