import type { Term } from '../term.js';

const SLOTS = 2 ** 19;
const LONGEST_CACHED = 256;

/** Committed terms by serial number, each in the one slot that its number maps to. They never change. */
export class TermCache {
  readonly #serials = new Float64Array(SLOTS);
  #terms: Term[] | undefined;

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
