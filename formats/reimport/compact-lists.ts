import type { Term } from '../../core/terms/term.js';
import { joinId, splitId } from './id-lists.js';

/** A growing array of 32-bit integers, outside the JavaScript heap. */
export class IntList {
  values = new Int32Array(64);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(Math.ceil(this.length * 1.5));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

/** A growing array of ids or blank nodes. One that differs from a recent one only in its number takes 8 bytes. */
export class TermList {
  readonly #prefixes: string[] = [];
  readonly #recentPrefixes = new Map<string, number>();
  /** For each term, the index of its prefix and its number. */
  readonly #parts = new IntList();

  get length(): number {
    return this.#parts.length / 2;
  }

  push(term: Term): void {
    const parts = splitId(term);
    const [prefix, serial] = parts[1] < 2 ** 31 ? parts : [term, -1];
    let index = this.#recentPrefixes.get(prefix);
    if (index === undefined) {
      if (this.#recentPrefixes.size === 1024) this.#recentPrefixes.clear();
      index = this.#prefixes.push(prefix) - 1;
      this.#recentPrefixes.set(prefix, index);
    }
    this.#parts.push(index);
    this.#parts.push(serial);
  }

  at(index: number): Term {
    const { values } = this.#parts;
    return joinId(this.#prefixes[values[index * 2]], values[index * 2 + 1]);
  }
}
