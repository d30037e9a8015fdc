import { scaledToMemory } from '../../core/runtime/memory.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, Tag, type TermId, type TermTable, tagOf, UNBOUND } from '../../core/terms/term-id.js';
import { ByteBuilder, INTEGER_BYTES } from './byte-builder.js';

const NOT_CACHED = -1;
const MAX_CACHED_LENGTH = 1024;
const MAX_CACHED_ID = 2 ** 31 - 1;
const MAX_BYTES = scaledToMemory(30 * 2 ** 20);
const SLOTS = 2 ** 20;
/** How many formats of one store are kept at a time. */
const MAX_FORMATS = 2;

type Serializer = (term: Term) => string;

const newFormatCache = (): Map<Serializer, SerializedTerms> => new Map();

/**
 * A cache of a store's terms, serialized in one format as UTF-8. Copying a term from here is quicker than fetching its
 * string, escaping it and encoding it. When the cache is full it is emptied.
 */
export class SerializedTerms {
  /** For each term, its length in bytes and then its text. */
  readonly #text = new ByteBuilder(65_536);
  /** A direct-mapped table: each slot has an id and its offset in the text. A new id evicts the one in its slot. */
  readonly #slots = new Int32Array(2 * SLOTS);
  /** The offset and the length of each cell of the last `prepare`. */
  readonly #offsets: number[] = [];
  readonly #lengths: number[] = [];

  private constructor(private readonly serialize: Serializer) {}

  /** Undefined for a table with no dictionary, as its ids mean nothing after the request. */
  static of({ dictionary }: TermTable, serialize: Serializer): SerializedTerms | undefined {
    if (!dictionary) return undefined;
    const formats = dictionary.get(newFormatCache);
    const known = formats.get(serialize);
    if (known) return known;
    if (formats.size === MAX_FORMATS) formats.delete([...formats.keys()][0]);
    const cache = new SerializedTerms(serialize);
    formats.set(serialize, cache);
    return cache;
  }

  /**
   * Looks up the cells of some rows for `copy`, which numbers them row by row. Offsets and lengths are read in separate
   * tight loops, so that the processor can overlap their cache misses.
   */
  prepare(columns: readonly Column[], start: number, end: number, terms: TermTable): void {
    const slots = this.#slots;
    const offsets = this.#offsets;
    if (this.#text.size > MAX_BYTES) {
      slots.fill(0);
      this.#text.size = 0;
    }
    let cells = 0;
    for (let row = start; row < end; row++) {
      for (let position = 0; position < columns.length; position++) {
        const id = columns[position][row];
        const slot = slotOf(id);
        offsets[cells++] = id <= UNBOUND ? NOT_CACHED : slots[slot] === id ? slots[slot + 1] : this.#add(id, terms);
      }
    }
    for (let cell = 0; cell < cells; cell++) {
      this.#lengths[cell] = offsets[cell] === NOT_CACHED ? 0 : this.#text.integerAt(offsets[cell]);
    }
  }

  /** Copies a prepared cell, and tells whether it was in the cache. */
  copy(cell: number, target: ByteBuilder): boolean {
    const offset = this.#offsets[cell];
    if (offset === NOT_CACHED) return false;
    target.addFrom(this.#text, offset + INTEGER_BYTES, this.#lengths[cell]);
    return true;
  }

  #add(id: TermId, terms: TermTable): number {
    if (id > MAX_CACHED_ID) return NOT_CACHED;
    const term = terms.termOf(id);
    if (term.length > MAX_CACHED_LENGTH) return NOT_CACHED;
    const text = this.serialize(term);
    const offset = this.#text.size;
    this.#text.addInteger(Buffer.byteLength(text));
    this.#text.addText(text);
    this.#slots[slotOf(id)] = id;
    this.#slots[slotOf(id) + 1] = offset;
    return offset;
  }
}

/** Dictionary ids fill the slots from the front and inline ids from the back, so that the two kinds rarely collide. */
function slotOf(id: TermId): number {
  const serial = id >> 3;
  return 2 * ((tagOf(id) < Tag.minted ? serial : ~serial) & (SLOTS - 1));
}
