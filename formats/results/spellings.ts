import { scaledToMemory } from '../../core/runtime/memory.js';
import type { Term } from '../../core/terms/term.js';
import { type Column, Tag, type TermId, type TermTable, tagOf, UNBOUND } from '../../core/terms/term-id.js';
import { ByteBuilder, INTEGER_BYTES } from './byte-builder.js';

const NOT_KEPT = -1;
const MAX_KEPT_LENGTH = 1024;
const GREATEST_KEPT_ID = 2 ** 31 - 1;
const MAX_BYTES = scaledToMemory(30 * 2 ** 20);
const SLOTS = 2 ** 20;
/** How many formats of one store are kept at a time. */
const MAX_FORMATS = 2;

type Speller = (term: Term) => string;

const newFormatCache = (): Map<Speller, Spellings> => new Map();

/**
 * A store's terms as one format spells them, side by side in UTF-8. Copying a term from here is quicker than
 * fetching its string, escaping it and encoding it. When it is full it starts afresh.
 */
export class Spellings {
  /** Each spelling follows its length. */
  readonly #text = new ByteBuilder(65_536);
  /** An id, then its place in the text. Each id has one slot, which it takes from any other. */
  readonly #slots = new Int32Array(2 * SLOTS);
  /** For each cell that was last prepared. */
  readonly #places: number[] = [];
  readonly #lengths: number[] = [];

  private constructor(private readonly spell: Speller) {}

  /** There are none for a table whose ids last no longer than it does. */
  static of({ dictionary }: TermTable, spell: Speller): Spellings | undefined {
    if (!dictionary) return undefined;
    const formats = dictionary.get(newFormatCache);
    const known = formats.get(spell);
    if (known) return known;
    if (formats.size === MAX_FORMATS) formats.delete([...formats.keys()][0]);
    const spellings = new Spellings(spell);
    formats.set(spell, spellings);
    return spellings;
  }

  /**
   * Finds the cells of some rows, which are numbered row after row until the next call.
   * Each step waits for memory, and in loops of their own those waits overlap.
   */
  prepare(columns: readonly Column[], start: number, end: number, terms: TermTable): void {
    const slots = this.#slots;
    const places = this.#places;
    if (this.#text.size > MAX_BYTES) {
      slots.fill(0);
      this.#text.size = 0;
    }
    let cells = 0;
    for (let row = start; row < end; row++) {
      for (let position = 0; position < columns.length; position++) {
        const id = columns[position][row];
        const slot = slotOf(id);
        places[cells++] = id <= UNBOUND ? NOT_KEPT : slots[slot] === id ? slots[slot + 1] : this.#add(id, terms);
      }
    }
    for (let cell = 0; cell < cells; cell++) {
      this.#lengths[cell] = places[cell] === NOT_KEPT ? 0 : this.#text.integerAt(places[cell]);
    }
  }

  /** Copies a prepared cell, and tells whether it is kept here at all. */
  copy(cell: number, target: ByteBuilder): boolean {
    const place = this.#places[cell];
    if (place === NOT_KEPT) return false;
    target.addFrom(this.#text, place + INTEGER_BYTES, this.#lengths[cell]);
    return true;
  }

  #add(id: TermId, terms: TermTable): number {
    if (id > GREATEST_KEPT_ID) return NOT_KEPT;
    const term = terms.termOf(id);
    if (term.length > MAX_KEPT_LENGTH) return NOT_KEPT;
    const spelling = this.spell(term);
    const place = this.#text.size;
    this.#text.addInteger(Buffer.byteLength(spelling));
    this.#text.addText(spelling);
    this.#slots[slotOf(id)] = id;
    this.#slots[slotOf(id) + 1] = place;
    return place;
  }
}

/** The dictionary's terms fill the slots from the first on, and those that are their own ids from the last. */
function slotOf(id: TermId): number {
  const serial = id >> 3;
  return 2 * ((tagOf(id) < Tag.minted ? serial : ~serial) & (SLOTS - 1));
}
