import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import { indexedWords, type WordIndex } from '../../words.js';
import { MAX_VARINT_LENGTH, readDeltas, writeDelta } from '../btree/varints.js';

const MAX_IDS = 1024;
const scratch = Buffer.alloc(MAX_IDS * MAX_VARINT_LENGTH);

export function wordKey(index: WordIndex, word: string): string {
  return index[0] + word;
}

export function wordKeysOf(term: Term): string[] {
  const indexed = indexedWords(term);
  return indexed ? indexed.words.map((word) => wordKey(indexed.index, word)) : [];
}

/** The word index's entries for the terms of one commit. As terms are never removed, entries are only ever added. */
export class Postings {
  /** Most words are in a single term, which is not worth an array. */
  readonly #idsByWord: Record<WordIndex, Map<string, TermId | TermId[]>> = { text: new Map(), name: new Map() };

  add(term: Term, id: TermId): void {
    const indexed = indexedWords(term);
    if (!indexed) return;
    const idsByWord = this.#idsByWord[indexed.index];
    for (const word of indexed.words) {
      const ids = idsByWord.get(word);
      if (ids === undefined) idsByWord.set(word, id);
      else if (typeof ids === 'number' && ids !== id) idsByWord.set(word, [ids, id]);
      else if (typeof ids !== 'number' && ids[ids.length - 1] !== id) ids.push(id);
    }
  }

  forEachEntry(callback: (key: [string, TermId], value: Buffer) => void): void {
    for (const index of ['name', 'text'] as const) {
      this.#idsByWord[index].forEach((found, word) => {
        const ids = typeof found === 'number' ? [found] : found;
        for (let start = 0; start < ids.length; start += MAX_IDS)
          callback([wordKey(index, word), ids[start]], encodePostings(ids, start));
      });
    }
  }
}

function encodePostings(ids: readonly TermId[], start: number): Buffer {
  let length = 0;
  for (let index = start; index < Math.min(ids.length, start + MAX_IDS); index++)
    length = writeDelta(scratch, length, ids[index] - (index === start ? 0 : ids[index - 1]));
  const bytes = Buffer.allocUnsafe(length);
  for (let offset = 0; offset < length; offset++) bytes[offset] = scratch[offset];
  return bytes;
}

export function decodePostings(bytes: Uint8Array): Column {
  const ids = new Float64Array(bytes.reduce((count, byte) => (byte < 128 ? count + 1 : count), 0));
  readDeltas(bytes, 0, ids, 0, 1);
  return ids;
}
