// The word index lists the terms that have each word. As terms are never removed, a commit only adds to it, in one of two
// forms. For a few words it adds entries among the others:
//
//   [word key, first id]                          the ids, as differences
//
// For many words that would rewrite the whole table, so it appends a segment of its own, in blocks:
//
//   [SEGMENTS, segment, last word key, number]    entries in the order of their words
//
// An entry of a block has a byte for how much of the word before it shares, a byte for the length of the rest, that
// rest, two bytes for the length of its list, and the list: serial numbers, as differences.
import { newColumn } from '../../../core/columns/allocate.js';
import { type Column, makeId, Tag } from '../../../core/terms/term-id.js';
import type { WordIndex } from '../../words.js';
import { MAX_VARINT_LENGTH, readDeltas, writeDelta } from '../btree/varints.js';
import type { Postings } from './postings.js';

export type WordEntryKey = (string | number)[];
export interface WordEntry {
  readonly key: WordEntryKey;
  readonly value: Buffer;
}
/** Gives the first entries from a key on. */
export type ReadEntries = (start: WordEntryKey, limit: number) => readonly WordEntry[];

interface WordList {
  readonly word: string;
  readonly ids: Column;
}

/** Sorts after every word key. */
const SEGMENTS = '~';
/** A search seeks in every segment, so there should be few. */
const MIN_SEGMENT_WORDS = 20_000;
/** Two blocks and their keys fit in one of LMDB's pages. */
const MAX_BLOCK_BYTES = 3980;
/** An entry with this many terms fits in a block. */
const MAX_TERMS = 400;
const MAX_ENTRIES_PER_READ = 256;
const TAGS: Readonly<Record<WordIndex, number>> = { name: Tag.iri, text: Tag.literal };

const list = Buffer.alloc(MAX_TERMS * MAX_VARINT_LENGTH);

/** `segment` is greater than that of any earlier commit, so a segment's keys are the greatest, in order. */
export function wordEntriesOf(
  postings: Readonly<Record<WordIndex, Postings>>,
  segment: number,
): { readonly isSegment: boolean; readonly entries: readonly WordEntry[] } {
  const isSegment = postings.name.wordCount + postings.text.wordCount >= MIN_SEGMENT_WORDS;
  const entries = (['name', 'text'] as const).flatMap((index) =>
    isSegment ? blocksOf(index, postings[index], segment) : entriesOf(index, postings[index]),
  );
  return { isSegment, entries };
}

/** The terms with a word that starts with the prefix, in the order of those words. */
export function* termsWithWord(index: WordIndex, prefix: string, read: ReadEntries): Generator<Column> {
  const sources = [readEntries(index, prefix, read)];
  for (let segment = segmentAfter(0, read); segment !== undefined; segment = segmentAfter(segment, read))
    sources.push(readBlocks(index, prefix, segment, read));

  const heads = sources.flatMap((source) => {
    const { done, value } = source.next();
    return done ? [] : [{ source, list: value }];
  });
  while (heads.length > 0) {
    const least = heads.reduce((best, head) => (head.list.word < best.list.word ? head : best));
    yield least.list.ids;
    const { done, value } = least.source.next();
    if (done) heads.splice(heads.indexOf(least), 1);
    else least.list = value;
  }
}

function wordKey(index: WordIndex, word: string): string {
  return index[0] + word;
}

function entriesOf(index: WordIndex, postings: Postings): WordEntry[] {
  const entries: WordEntry[] = [];
  postings.forEachWord((word, serials) => {
    const ids = serials.map((serial) => makeId(serial, TAGS[index]));
    for (let start = 0; start < ids.length; start += MAX_TERMS) {
      const value = Buffer.from(list.subarray(0, encodeList(ids, start)));
      entries.push({ key: [wordKey(index, word.toString()), ids[start]], value });
    }
  });
  return entries;
}

function* readEntries(index: WordIndex, prefix: string, read: ReadEntries): Generator<WordList, undefined> {
  const start = wordKey(index, prefix);
  for (const { key, value } of entriesFrom([start, 0], read)) {
    if (!(key[0] as string).startsWith(start)) return;
    yield { word: (key[0] as string).slice(1), ids: decodeList(value, 0, value.length) };
  }
}

function blocksOf(index: WordIndex, postings: Postings, segment: number): WordEntry[] {
  const blocks: WordEntry[] = [];
  const block = Buffer.allocUnsafe(MAX_BLOCK_BYTES);
  let length = 0;
  let previous: Buffer = Buffer.alloc(0);
  const close = (): void => {
    const key = [SEGMENTS, segment, wordKey(index, previous.toString()), blocks.length];
    blocks.push({ key, value: Buffer.from(block.subarray(0, length)) });
    length = 0;
  };
  postings.forEachWord((word, serials) => {
    for (let start = 0; start < serials.length; start += MAX_TERMS) {
      const listLength = encodeList(serials, start);
      if (length + word.length + listLength + 4 > MAX_BLOCK_BYTES) close();
      let shared = 0;
      while (length > 0 && shared < Math.min(word.length, previous.length) && word[shared] === previous[shared])
        shared++;
      block[length++] = shared;
      block[length++] = word.length - shared;
      for (let at = shared; at < word.length; at++) block[length++] = word[at];
      length = block.writeUInt16LE(listLength, length);
      for (let at = 0; at < listLength; at++) block[length + at] = list[at];
      length += listLength;
      previous = word;
    }
  });
  if (length > 0) close();
  return blocks;
}

function* readBlocks(
  index: WordIndex,
  prefix: string,
  segment: number,
  read: ReadEntries,
): Generator<WordList, undefined> {
  const start = wordKey(index, prefix);
  const wanted = Buffer.from(prefix);
  const word = Buffer.allocUnsafe(2 ** 8);
  for (const { key, value: block } of entriesFrom([SEGMENTS, segment, start], read)) {
    const lastKey = key[2] as string;
    if (key[1] !== segment || !lastKey.startsWith(wordKey(index, ''))) return;
    for (let at = 0; at < block.length; ) {
      let length = block[at++];
      for (let rest = block[at++]; rest > 0; rest--) word[length++] = block[at++];
      const listStart = at + 2;
      at = listStart + block.readUInt16LE(at);
      if (!startsWith(word, length, wanted)) continue;
      const ids = decodeList(block, listStart, at);
      for (let row = 0; row < ids.length; row++) ids[row] = makeId(ids[row], TAGS[index]);
      yield { word: word.toString(undefined, 0, length), ids };
    }
    if (!lastKey.startsWith(start)) return;
  }
}

function startsWith(word: Buffer, length: number, prefix: Buffer): boolean {
  if (length < prefix.length) return false;
  for (let at = 0; at < prefix.length; at++) if (word[at] !== prefix[at]) return false;
  return true;
}

function segmentAfter(segment: number, read: ReadEntries): number | undefined {
  return read([SEGMENTS, segment + 1], 1)[0]?.key[1] as number | undefined;
}

/** Reads more and more at a time. No LMDB cursor is left open while the caller pauses. */
function* entriesFrom(first: WordEntryKey, read: ReadEntries): Generator<WordEntry> {
  for (let start = first, limit = 2; ; limit = Math.min(MAX_ENTRIES_PER_READ, limit * 4)) {
    const entries = read(start, limit);
    yield* entries;
    if (entries.length < limit) return;
    const { key } = entries[limit - 1];
    start = key.with(-1, (key.at(-1) as number) + 1);
  }
}

/** Writes the values of one entry into `list`, and gives their length. */
function encodeList(values: Column, start: number): number {
  let length = 0;
  for (let index = start, end = Math.min(values.length, start + MAX_TERMS); index < end; index++)
    length = writeDelta(list, length, values[index] - (index === start ? 0 : values[index - 1]));
  return length;
}

function decodeList(bytes: Buffer, start: number, end: number): Column {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] < 128) count++;
  const values = newColumn(count);
  readDeltas(bytes, start, values, 0, 1);
  return values;
}
