import type { Term } from '../term.js';
import type { Column, TermId } from '../term-id.js';
import { indexedWords, type WordIndex } from '../words.js';
import { LONGEST_VARINT, readDeltas, writeDeltas } from './varints.js';

const MOST_IDS = 1024;
const scratch = Buffer.alloc(MOST_IDS * LONGEST_VARINT);

export function wordKey(index: WordIndex, word: string): string {
  return index[0] + word;
}

export function wordKeysOf(term: Term): string[] {
  const indexed = indexedWords(term);
  return indexed ? indexed.words.map((word) => wordKey(indexed.index, word)) : [];
}

/** The word index's entries for the terms of one commit. As terms are never removed, entries are only ever added. */
export class Postings {
  readonly #idsByWord = new Map<string, TermId[]>();

  add(term: Term, id: TermId): void {
    for (const key of wordKeysOf(term)) {
      const ids = this.#idsByWord.get(key);
      if (!ids) this.#idsByWord.set(key, [id]);
      else if (ids.at(-1) !== id) ids.push(id);
    }
  }

  *entries(): Generator<[key: [string, TermId], value: Buffer]> {
    for (const [key, ids] of this.#idsByWord) {
      for (let start = 0; start < ids.length; start += MOST_IDS) {
        const length = writeDeltas(scratch, 0, new Float64Array(ids.slice(start, start + MOST_IDS)), 0, 1);
        yield [[key, ids[start]], Buffer.from(scratch.subarray(0, length))];
      }
    }
  }
}

export function decodePostings(bytes: Uint8Array): Column {
  const ids = new Float64Array(bytes.reduce((count, byte) => (byte < 128 ? count + 1 : count), 0));
  readDeltas(bytes, 0, ids, 0, 1);
  return ids;
}
