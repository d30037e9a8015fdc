import type { Term } from '../term.js';
import type { TermId } from '../term-id.js';

const SLOTS = 2 ** 19;
const LONGEST_CACHED = 256;

const MOST_IDS = 2 ** 16;

/** The dictionary's committed entries, which never change. A term sits in the one slot that its serial number maps to. */
export class TermCache {
  readonly #serials = new Float64Array(SLOTS);
  #terms: Term[] | undefined;

  readonly #ids = new Map<Term, TermId>();

  idOf(term: Term): TermId | undefined {
    return this.#ids.get(term);
  }

  /** Takes the dictionary's own string, since a caller's may be a slice that keeps a whole request alive. */
  setId(term: Term, id: TermId): void {
    if (this.#ids.size === MOST_IDS) this.#ids.clear();
    if (term.length <= LONGEST_CACHED) this.#ids.set(term, id);
  }

  get(serial: number): Term | undefined {
    const slot = serial & (SLOTS - 1);
    return this.#serials[slot] === serial ? this.#terms?.[slot] : undefined;
  }

  set(serial: number, term: Term): void {
    if (term.length > LONGEST_CACHED) return;
    const slot = serial & (SLOTS - 1);
    this.#terms ??= new Array<Term>(SLOTS);
    this.#terms[slot] = term;
    this.#serials[slot] = serial;
  }
}
