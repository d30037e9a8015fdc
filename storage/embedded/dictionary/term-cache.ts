import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';

const BLOCK_SIZE = 256;
const MAX_BYTES = scaledToMemory(128 * 2 ** 20);
const BYTES_PER_STRING = 24;
const MAX_IDS = 2 ** 16;
const MAX_CACHED_LENGTH = 1024;
const NO_TERMS: (Term | undefined)[] = Array.from({ length: BLOCK_SIZE });

/** The dictionary's committed entries, which never change. It is cleared when it is full. */
export class TermCache {
  /** By serial number, in blocks, so that terms stored together are found together. */
  #blocks: (Term | undefined)[][] = [];
  #bytes = 0;
  readonly #ids = new Map<Term, TermId>();

  get(serial: number): Term | undefined {
    return this.#blocks[Math.floor(serial / BLOCK_SIZE)]?.[serial & (BLOCK_SIZE - 1)];
  }

  set(serial: number, term: Term): void {
    if (term.length > MAX_CACHED_LENGTH) return;
    if (this.#bytes > MAX_BYTES) [this.#blocks, this.#bytes] = [[], 0];
    const number = Math.floor(serial / BLOCK_SIZE);
    // An array with a long gap would turn into a slow dictionary.
    while (this.#blocks.length <= number) this.#blocks.push(NO_TERMS);
    if (this.#blocks[number] === NO_TERMS) {
      this.#blocks[number] = NO_TERMS.slice();
      this.#bytes += BLOCK_SIZE * 8;
    }
    this.#blocks[number][serial & (BLOCK_SIZE - 1)] = term;
    this.#bytes += BYTES_PER_STRING + term.length;
  }

  idOf(term: Term): TermId | undefined {
    return this.#ids.get(term);
  }

  /** Takes the dictionary's own string, since a caller's may be a slice that keeps a whole request alive. */
  setId(term: Term, id: TermId): void {
    if (this.#ids.size === MAX_IDS) this.#ids.clear();
    if (term.length <= MAX_CACHED_LENGTH) this.#ids.set(term, id);
  }
}
