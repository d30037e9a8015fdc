import { LRUCache } from 'lru-cache';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRowsInTurns } from '../../../core/columns/column-sort.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { once } from '../../../core/runtime/collections.js';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import { type Column, makeId, serialOf, Tag } from '../../../core/terms/term-id.js';
import { type TextBatch, type TextMatches, type TextRequest, textLengthOf, wordTest } from '../../words.js';
import type { Version } from '../read/version.js';

const MAX_KEPT_LENGTHS = scaledToMemory(2 ** 25);
const MAX_KEPT_POSTINGS = scaledToMemory(4_000_000);
const MAX_KEPT_PREFIXES = 1024;
/** Fewer postings are read and sorted again in a few microseconds. */
const MIN_KEPT_POSTINGS = 256;
/** Testing a new term for a word costs as much as reading and sorting this many postings. */
const POSTINGS_PER_TERM = 32;
const BYTES_PER_POSTING = 24;
/** How many small steps run between looks at the clock. */
const STEPS_PER_CHECK = 64;

/** The postings of a prefix, by the length of their texts. */
interface Sorted {
  readonly ids: Column;
  /** The texts of length `n` go from `starts[n]` up to `starts[n + 1]`. */
  readonly starts: Uint32Array;
}

/**
 * Gives a prefix's texts by length. It keeps the length of each text that it has met, so a text is read for that only
 * once, and the sorted postings of recent prefixes, for their next pages. The dictionary only grows, so these stay
 * true, and a later version has only its new terms to add. To an earlier version, those match no statement.
 */
class TextSearch {
  /** By serial number. Zero is unknown, as a text with a word is never empty. */
  #lengths = new Uint16Array(0);
  readonly #recent = new LRUCache<string, Sorted & { readonly nextTerm: number }>({
    max: MAX_KEPT_PREFIXES,
    maxSize: MAX_KEPT_POSTINGS,
    sizeCalculation: ({ ids, starts }) => ids.length + starts.length,
  });

  async find(prefix: string, version: Version, budget: Budget): Promise<TextMatches> {
    const { nextTerm } = version.state;
    const kept = this.#recent.get(prefix);
    const isRecent = kept && (nextTerm - kept.nextTerm) * POSTINGS_PER_TERM <= kept.ids.length;
    const added = await (isRecent
      ? newTexts(prefix, kept.nextTerm, version, budget)
      : postings(prefix, version, budget));
    const earlier = isRecent ? kept : undefined;
    const sorted = once(async (): Promise<Sorted> => {
      if (earlier && earlier.nextTerm >= nextTerm) return earlier;
      const lengths = await this.#lengthsOf(added, version, budget);
      const all = earlier && added.length === 0 ? earlier : await sortedByLength(added, lengths, earlier, budget);
      if (all.ids.length >= MIN_KEPT_POSTINGS) this.#recent.set(prefix, { ...all, nextTerm });
      return all;
    });
    return {
      count: added.length + (earlier?.ids.length ?? 0),
      byLength: async (request) => batchOf(await sorted(), request),
    };
  }

  async #lengthsOf(ids: Column, version: Version, budget: Budget): Promise<Uint16Array> {
    const lengths = new Uint16Array(ids.length);
    const unknown = new Uint32Array(ids.length);
    let count = 0;
    await budget.inChunks(ids.length, (start, end) => {
      const known = this.#lengths;
      for (let row = start; row < end; row++) {
        const serial = serialOf(ids[row]);
        if (serial < known.length && known[serial] > 0) lengths[row] = known[serial];
        else unknown[count++] = row;
      }
    });
    // Neighbours in the dictionary are read together.
    for (const [step, row] of (await sortRowsInTurns(unknown.subarray(0, count), ids, budget)).entries()) {
      if (step % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
      const serial = serialOf(ids[row]);
      lengths[row] = this.#lengths[serial] || textLengthOf(version.termAt(serial));
      this.#keep(serial, lengths[row]);
    }
    return lengths;
  }

  #keep(serial: number, length: number): void {
    if (serial >= MAX_KEPT_LENGTHS) return;
    if (serial >= this.#lengths.length) {
      const larger = new Uint16Array(Math.min(MAX_KEPT_LENGTHS, 2 * serial + 1));
      larger.set(this.#lengths);
      this.#lengths = larger;
    }
    this.#lengths[serial] = length;
  }
}

export const newTextSearch = (): TextSearch => new TextSearch();

async function postings(prefix: string, version: Version, budget: Budget): Promise<Column> {
  const ids = new ColumnBuilder();
  let steps = 0;
  for (const entry of version.termsWithWord('text', prefix)) {
    if (++steps % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
    budget.reserve(entry.length * BYTES_PER_POSTING);
    ids.append(entry);
  }
  return ids.column();
}

async function newTexts(prefix: string, firstSerial: number, version: Version, budget: Budget): Promise<Column> {
  const hasWord = wordTest(prefix);
  const ids = new ColumnBuilder();
  for (let serial = firstSerial; serial < version.state.nextTerm; serial++) {
    if (serial % STEPS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
    if (hasWord(version.termAt(serial))) ids.push(makeId(serial, Tag.literal));
  }
  return ids.column();
}

/** A counting sort of the ids, together with those that are sorted already. */
async function sortedByLength(
  added: Column,
  lengths: Uint16Array,
  earlier: Sorted | undefined,
  budget: Budget,
): Promise<Sorted> {
  const { ids: known, starts: knownStarts } = earlier ?? { ids: new Float64Array(0), starts: new Uint32Array(1) };
  let longest = knownStarts.length - 2;
  for (let row = 0; row < lengths.length; row++) longest = Math.max(longest, lengths[row]);
  const starts = new Uint32Array(longest + 2);
  for (let row = 0; row < lengths.length; row++) starts[lengths[row] + 1]++;

  const ids = new Float64Array(known.length + added.length);
  const free = new Uint32Array(longest + 1);
  for (let length = 0; length <= longest; length++) {
    const [start, end] = [knownStarts[length] ?? known.length, knownStarts[length + 1] ?? known.length];
    if (end > start) ids.set(known.subarray(start, end), starts[length]);
    free[length] = starts[length] + end - start;
    starts[length + 1] += free[length];
  }
  await budget.inChunks(added.length, (start, end) => {
    for (let row = start; row < end; row++) ids[free[lengths[row]]++] = added[row];
  });
  return { ids, starts };
}

function batchOf({ ids, starts }: Sorted, { from, descending, count }: TextRequest): TextBatch {
  const startOf = (length: number): number => starts[length] ?? ids.length;
  if (descending) {
    const end = startOf(from + 1);
    let least = Math.min(from, starts.length);
    while (startOf(least) > 0 && end - startOf(least) < count) least--;
    return { ids: ids.subarray(startOf(least), end), next: startOf(least) > 0 ? least - 1 : undefined };
  }
  const start = startOf(from);
  let next = from + 1;
  while (startOf(next) < ids.length && startOf(next) - start < count) next++;
  return { ids: ids.subarray(start, startOf(next)), next: startOf(next) < ids.length ? next : undefined };
}
