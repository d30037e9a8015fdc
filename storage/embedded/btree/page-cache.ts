import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { Page } from './page.js';

const GENERATION_BYTES = scaledToMemory(160 * 2 ** 20);

/** Decoded pages, in two generations: a hit costs one look-up, where a true LRU would also relink a list. */
export class PageCache {
  #young = new Map<number, Page>();
  #old = new Map<number, Page>();
  #youngBytes = 0;

  get(number: number): Page | undefined {
    const young = this.#young.get(number);
    if (young) return young;
    const old = this.#old.get(number);
    if (old) this.set(number, old);
    return old;
  }

  set(number: number, page: Page): void {
    this.#young.set(number, page);
    this.#youngBytes += page.cells.byteLength;
    if (this.#youngBytes < GENERATION_BYTES) return;
    this.#old = this.#young;
    this.#young = new Map();
    this.#youngBytes = 0;
  }

  delete(number: number): void {
    this.#youngBytes -= this.#young.get(number)?.cells.byteLength ?? 0;
    this.#young.delete(number);
    this.#old.delete(number);
  }
}
