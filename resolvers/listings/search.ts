import { unique } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, Tag, type TermId, tagOf } from '../../core/terms/term-id.js';
import type { Algebra, Expression } from '../../kgsql/algebra/algebra.js';
import { call, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import { type WordIndex, wordsOf, wordTest } from '../../storage/words.js';
import { forEachMatch } from '../nodes/lookups.js';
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

/** For each word, the texts that have it. */
export async function textsWithWords(words: readonly string[], reader: Reader): Promise<Term[][]> {
  const lists: Term[][] = [];
  for (const word of words) {
    const texts: Term[] = [];
    for await (const terms of termsWithWord(reader, 'text', word)) for (const term of terms) texts.push(term);
    lists.push(texts);
  }
  return lists;
}

/** The same, but only the texts of these nodes. It reads those, and not the word index. */
export async function ownTextsWithWords(
  nodes: readonly Term[],
  words: readonly string[],
  reader: Reader,
): Promise<Term[][]> {
  const { snapshot, budget } = reader;
  const objects = new Set<TermId>();
  const ids = nodes.map((node) => snapshot.terms.idOf(node));
  await forEachMatch(reader, ids, { slot: 'subject', wanted: ['object'] }, (_, { object }, row) => {
    if (tagOf(object[row]) === Tag.literal) objects.add(object[row]);
  });
  const tests = words.map(wordTest);
  const lists = words.map((): Term[] => []);
  for (const id of objects) {
    if (budget.shouldPause()) await budget.pause();
    const term = snapshot.terms.termOf(id);
    for (const [index, hasWord] of tests.entries()) if (hasWord(term)) lists[index].push(term);
  }
  return lists;
}

/** The nodes that have one of the texts. */
export async function subjectsOfTexts(
  texts: Column,
  reader: Pick<Reader, 'snapshot' | 'budget'>,
): Promise<Set<TermId>> {
  const subjects = new Set<TermId>();
  await forEachMatch(reader, unique(texts), { slot: 'object', wanted: ['subject'] }, (_, { subject }, row) => {
    subjects.add(subject[row]);
  });
  return subjects;
}

/** Binds `ITEM` to the nodes that have a text of each list, and `RANK` to how long those texts are. */
export function searchPattern(textsOfWords: readonly (readonly Term[])[]): Algebra {
  if (textsOfWords.length === 0) return oneOf(ITEM.name, []);
  const matches = textsOfWords.map((texts, index): Algebra => {
    const matched = variable(`text${index}`);
    return {
      kind: 'group',
      input: join([oneOf(matched.name, texts), pattern(ITEM, variable(`textPredicate${index}`), matched)]),
      keys: [ITEM.name],
      aggregates: [aggregate('MIN', call('STRLEN', matched), `length${index}`)],
    };
  });
  const lengths = matches.map((_, index): Expression => variable(`length${index}`));
  const expression = lengths.reduce((sum, length) => call('+', sum, length));
  return { kind: 'extend', input: join(matches), variable: RANK.name, expression };
}
