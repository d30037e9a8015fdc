import { NewTerms } from '../dictionary/new-terms.js';
import type { State } from '../read/version.js';
import type { Put, Tables } from '../tables.js';

/** The last part of a commit, which is known only when all its jobs have finished. */
export interface CommitTail {
  /** The new state record, and the settings that changed. */
  readonly meta: readonly (readonly [key: string, json: string])[];
  /** The numbers of the stored pages that the commit replaces. */
  readonly retired: readonly number[];
}

/** The table entries that one commit writes. New terms and pages take the next numbers after the state `before`. */
export class CommitEntries {
  readonly terms: NewTerms;
  readonly #pages: (Uint8Array | undefined)[] = [];

  constructor(private readonly before: State) {
    this.terms = new NewTerms(before);
  }

  /** `undefined` stands for a page that the same commit has replaced again: its number is skipped. */
  addPages(pages: readonly (Uint8Array | undefined)[]): void {
    for (const page of pages) this.#pages.push(page);
  }

  writePagesAndMeta(tables: Tables, { meta, retired }: CommitTail, put: Put): void {
    for (const number of retired) tables.pages.remove(number);
    for (const [index, page] of this.#pages.entries()) {
      // A copy, as lmdb-js cannot take a value from shared memory.
      if (page) put(tables.pages, this.before.nextPage + index, Buffer.from(page), true);
    }
    for (const [key, json] of meta) put(tables.meta, key, json, false);
  }
}
