import { randomInt } from 'node:crypto';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';

/** Random, so that nobody can choose terms that share a bucket. */
const MULTIPLIER = randomInt(2 ** 31) * 2 + 1;
const keyColumns = [new Float64Array(1)];

/**
 * The ids of the terms that a pending state has interned, found by the `hashTerm` that the caller has already computed.
 * A `Map` would hash each term a second time, and takes about one and a half times as long.
 */
export class KnownTerms {
  /** A term's key comes from its hash or, on a collision, is the next free number. Its row indexes the arrays below. */
  readonly #keys = new RowTable(1);
  readonly #terms: Term[] = [];
  readonly #ids: TermId[] = [];

  idOf(term: Term, hash: number): TermId | undefined {
    for (let key = keyOf(hash); ; key++) {
      const row = this.#keys.findId(key);
      if (row === NOT_FOUND) return undefined;
      if (this.#terms[row] === term) return this.#ids[row];
    }
  }

  /** The term must not be known yet. */
  add(term: Term, hash: number, id: TermId): void {
    keyColumns[0][0] = keyOf(hash);
    while (this.#keys.add(keyColumns, 0) < this.#terms.length) keyColumns[0][0]++;
    this.#terms.push(term);
    this.#ids.push(id);
  }
}

/** The hash, with its low 32 bits scrambled. */
function keyOf(hash: number): number {
  return hash - (hash >>> 0) + (Math.imul(hash, MULTIPLIER) >>> 0);
}
