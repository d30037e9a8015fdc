import { randomInt } from 'node:crypto';
import { newColumn, newRowNumbers } from '../../../core/columns/allocate.js';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import type { Column } from '../../../core/terms/term-id.js';
import { MAX_WORD_LENGTH, wordsOf } from '../../words.js';
import { ByteKey, ByteStrings, NOT_FOUND } from './byte-strings.js';

const SEED = randomInt(2 ** 30);
const MAX_BYTES_PER_UNIT = 3;
const MAX_WORD_BYTES = MAX_WORD_LENGTH * 4;
const scratch = Buffer.alloc(2 ** 16);
const wordKey = new ByteKey(MAX_WORD_BYTES);
/** Each byte as it stands in a word, or 0 if it ends one. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 0x80 ? byte : (wordsOf(String.fromCharCode(byte))[0]?.charCodeAt(0) ?? 0),
);

/**
 * Inverts texts: it gives the terms that have each of their `wordsOf`. A bulk load has tens of millions of words, so
 * they are cut from the texts' bytes, and never become strings.
 */
export class Postings {
  readonly #words = new ByteStrings();
  /** The number of each word of each text, in order. */
  #occurrences = new Uint32Array(16);
  #occurrenceCount = 0;
  /** For each text, where its occurrences end, and its term. */
  readonly #ends = new ColumnBuilder();
  readonly #serials = new ColumnBuilder();

  get wordCount(): number {
    return this.#words.size;
  }

  /** Serial numbers must ascend. */
  add(text: string, serial: number): void {
    const bytes = bytesFor(text);
    const length = bytes.write(text);
    if (length === text.length) {
      this.#addWords(bytes, length, MAX_WORD_LENGTH);
    } else {
      const words = wordsOf(text).join(' ');
      const wordBytes = bytesFor(words);
      this.#addWords(wordBytes, wordBytes.write(words), MAX_WORD_BYTES);
    }
    this.#ends.push(this.#occurrenceCount);
    this.#serials.push(serial);
  }

  /** In the order of the words' bytes. `serials` is overwritten after the call. */
  forEachWord(callback: (word: Buffer, serials: Column) => void): void {
    const first = this.#serials.at(0) ?? 0;
    const { offsets, ends } = this.#termsByWord(first);
    const words = Array.from({ length: this.wordCount }, (_, number) => this.#words.bytesOf(number).toString('latin1'));
    const order = Array.from(words.keys()).sort((left, right) => (words[left] < words[right] ? -1 : 1));
    const serials = newColumn(this.#serials.size);
    for (const word of order) {
      let count = 0;
      for (let at = word === 0 ? 0 : ends[word - 1], previous = -1; at < ends[word]; previous = offsets[at++])
        if (offsets[at] !== previous) serials[count++] = first + offsets[at];
      callback(this.#words.bytesOf(word), serials.subarray(0, count));
    }
  }

  #addWords(bytes: Buffer, length: number, maxWordBytes: number): void {
    const word = wordKey.bytes;
    for (let at = 0; at < length; at++) {
      const start = at;
      const limit = Math.min(length, start + maxWordBytes);
      let hash = SEED;
      for (; at < limit; at++) {
        const byte = IN_WORD[bytes[at]];
        if (byte === 0) break;
        word[at - start] = byte;
        hash = Math.imul(hash ^ byte, 0x9e3779b1);
      }
      if (at === start) continue;
      wordKey.end(at - start);
      wordKey.hash = hash;
      this.#addWord(wordKey);
      if (at === limit) while (at < length && IN_WORD[bytes[at]] !== 0) at++;
    }
  }

  #addWord(word: ByteKey): void {
    if (this.#occurrenceCount === this.#occurrences.length) {
      const larger = new Uint32Array(this.#occurrenceCount * 2);
      larger.set(this.#occurrences);
      this.#occurrences = larger;
    }
    const known = this.#words.numberOf(word);
    this.#occurrences[this.#occurrenceCount++] = known === NOT_FOUND ? this.#words.add(word) : known;
  }

  /** A counting sort. It gives each occurrence's serial number less `first`, grouped by word, and where each group ends. */
  #termsByWord(first: number): { offsets: Uint32Array; ends: Uint32Array } {
    const occurrences = this.#occurrences.subarray(0, this.#occurrenceCount);
    const next = newRowNumbers(this.wordCount + 1);
    for (let at = 0; at < occurrences.length; at++) next[occurrences[at] + 1]++;
    for (let word = 1; word < next.length; word++) next[word] += next[word - 1];
    const offsets = newRowNumbers(occurrences.length);
    const [textEnds, serials] = [this.#ends.column(), this.#serials.column()];
    for (let text = 0, at = 0; text < textEnds.length; text++)
      for (; at < textEnds[text]; at++) offsets[next[occurrences[at]]++] = serials[text] - first;
    return { offsets, ends: next };
  }
}

function bytesFor(text: string): Buffer {
  return text.length * MAX_BYTES_PER_UNIT <= scratch.length ? scratch : Buffer.allocUnsafe(Buffer.byteLength(text));
}
