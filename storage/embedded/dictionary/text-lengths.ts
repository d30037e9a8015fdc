import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import { type Column, serialOf, type TermTable } from '../../../core/terms/term-id.js';
import { MAX_TEXT_LENGTH, type TextBatch, type TextMatches, type TextRequest, textLengthOf } from '../../words.js';

const MAX_KEPT_LENGTHS = scaledToMemory(2 ** 25);
const BYTES_PER_MATCH = 10;
/** How many texts are read from the dictionary between looks at the clock. */
const READS_PER_CHECK = 64;

/** Matches as the word index gives them, with the length of each. */
interface Measured {
  readonly ids: Column;
  readonly lengths: Uint16Array;
}

/** The length of each text that a search has met, by serial number. So a text is read for its length only once. */
class TextLengths {
  /** Zero is unknown. A text with a word is never empty. */
  #lengths = new Uint16Array(0);

  async measure(ids: Column, terms: TermTable, budget: Budget): Promise<Measured> {
    const lengths = new Uint16Array(ids.length);
    for (let row = this.#fillKnown(ids, lengths, 0), reads = 1; row < ids.length; reads++) {
      lengths[row] = textLengthOf(terms.termOf(ids[row]));
      this.#keep(serialOf(ids[row]), lengths[row]);
      if (reads % READS_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
      row = this.#fillKnown(ids, lengths, row + 1);
    }
    return { ids, lengths };
  }

  /** Gives the first row whose length is unknown. */
  #fillKnown(ids: Column, lengths: Uint16Array, start: number): number {
    const known = this.#lengths;
    for (let row = start; row < ids.length; row++) {
      const serial = serialOf(ids[row]);
      if (serial >= known.length || known[serial] === 0) return row;
      lengths[row] = known[serial];
    }
    return ids.length;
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

const newTextLengths = (): TextLengths => new TextLengths();

export async function textMatches(
  postings: AsyncIterable<Column>,
  terms: TermTable,
  caches: DictionaryCaches,
  budget: Budget,
): Promise<TextMatches> {
  const chunks: Column[] = [];
  let count = 0;
  for await (const ids of postings) {
    budget.reserve(ids.length * BYTES_PER_MATCH);
    chunks.push(ids);
    count += ids.length;
  }
  const measured: Measured[] = [];
  const tally = new LengthTally();
  return {
    count,
    async byLength(request: TextRequest): Promise<TextBatch> {
      while (measured.length < chunks.length) {
        if (budget.shouldPause()) await budget.pause();
        const chunk = await caches.get(newTextLengths).measure(chunks[measured.length], terms, budget);
        measured.push(chunk);
        tally.add(chunk.lengths);
      }
      const { least, greatest, next } = tally.windowFor(request);
      const ids = new ColumnBuilder(budget);
      for (const chunk of measured) {
        if (budget.shouldPause()) await budget.pause();
        addWithin(chunk, least, greatest, ids);
      }
      return { ids: ids.column(), next };
    },
  };
}

function addWithin({ ids, lengths }: Measured, least: number, greatest: number, into: ColumnBuilder): void {
  for (let row = 0; row < ids.length; row++) if (lengths[row] >= least && lengths[row] <= greatest) into.push(ids[row]);
}

/** How many matches have each length. */
class LengthTally {
  readonly #counts = new Uint32Array(MAX_TEXT_LENGTH + 1);

  add(lengths: Uint16Array): void {
    for (let row = 0; row < lengths.length; row++) this.#counts[lengths[row]]++;
  }

  windowFor({ from, descending, count }: TextRequest): { least: number; greatest: number; next: number | undefined } {
    const counts = this.#counts;
    const step = descending ? -1 : 1;
    const exists = (length: number): boolean => length >= 0 && length <= MAX_TEXT_LENGTH;
    let next = from;
    for (let taken = 0; exists(next) && (taken < count || counts[next] === 0); next += step) taken += counts[next];
    const [least, greatest] = descending ? [next + 1, from] : [from, next - 1];
    return { least, greatest, next: exists(next) ? next : undefined };
  }
}
