import type { Key, Database as Table } from 'lmdb';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRows } from '../../../core/columns/column-sort.js';
import { gather, rowRange } from '../../../core/columns/columns.js';
import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { type Column, makeId, tagFor } from '../../../core/terms/term-id.js';
import { Postings } from '../dictionary/postings.js';
import { hashTerm } from '../dictionary/term-hash.js';
import type { State } from '../read/view.js';
import type { Tables } from '../tables.js';

/** What a commit writes besides its terms and pages. */
export interface Ending {
  readonly meta: readonly (readonly [key: string, json: string])[];
  /** The stored pages that it replaces. */
  readonly retired: readonly number[];
}

/** `isGreatest` promises that the table has no greater key, which spares LMDB a search. */
export type Put = <V, K extends Key>(table: Table<V, K>, key: K, value: V, isGreatest: boolean) => void;

/** The entries of `termIds`, in the order of their keys, in which LMDB packs them best. */
interface Places {
  readonly keys: Column;
  readonly ids: Column;
}

/** The entries of the tables for one commit. Terms and pages are numbered on from the state before it. */
export class CommitEntries {
  readonly #pages: (Uint8Array | undefined)[] = [];
  readonly #terms: Term[] = [];
  readonly #ids = new ColumnBuilder();
  readonly #hashes = new ColumnBuilder();
  readonly #datatypes = new Set<Term>();
  readonly #postings = new Postings();

  constructor(private readonly before: State) {}

  get termCount(): number {
    return this.#terms.length;
  }

  addTerms(terms: readonly Term[]): void {
    for (const term of terms) {
      const id = makeId(this.before.nextTerm + this.#terms.push(term) - 1, tagFor(term));
      this.#ids.push(id);
      this.#hashes.push(hashTerm(term, this.before.namespace));
      if (isLiteral(term)) this.#datatypes.add(datatypeOf(term));
      this.#postings.add(term, id);
    }
  }

  /** A page that the same commit replaces is a gap. */
  addPages(pages: readonly (Uint8Array | undefined)[]): void {
    for (const page of pages) this.#pages.push(page);
  }

  /** Finds each term its hash, or the next free number. This is all the reading that a commit needs. */
  placeTerms(tables: Tables): Places {
    const byHash = sortRows(rowRange(0, this.termCount), this.#hashes.column());
    const keys = gather(this.#hashes.column(), byHash);
    for (let index = 0; index < keys.length; index++) {
      if (index > 0) keys[index] = Math.max(keys[index], keys[index - 1] + 1);
      while (!this.#hasFirstTerms && tables.termIds.doesExist(keys[index])) keys[index]++;
    }
    return { keys, ids: gather(this.#ids.column(), byHash) };
  }

  writeDictionary(tables: Tables, { keys, ids }: Places, put: Put): void {
    const { nextTerm, namespace } = this.before;
    for (let index = 0; index < ids.length; index++) put(tables.terms, nextTerm + index, this.#terms[index], true);
    for (let index = 0; index < ids.length; index++) put(tables.termIds, keys[index], ids[index], this.#hasFirstTerms);
    for (const datatype of this.#datatypes) put(tables.datatypes, hashTerm(datatype, namespace), true, false);
    this.#postings.forEachEntry((key, value) => put(tables.words, key, value, false));
  }

  writeRest(tables: Tables, { meta, retired }: Ending, put: Put): void {
    for (const number of retired) tables.pages.remove(number);
    for (const [index, page] of this.#pages.entries()) {
      // A copy, as lmdb-js cannot take a value from shared memory.
      if (page) put(tables.pages, this.before.nextPage + index, Buffer.from(page), true);
    }
    for (const [key, json] of meta) put(tables.meta, key, json, false);
  }

  get #hasFirstTerms(): boolean {
    return this.before.nextTerm === 1;
  }
}
