import type { Key, Database as Table } from 'lmdb';
import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { sortRows } from '../../../core/columns/column-sort.js';
import { gather, rowRange } from '../../../core/columns/columns.js';
import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { type Column, makeId, serialOf, tagFor } from '../../../core/terms/term-id.js';
import { Postings } from '../dictionary/postings.js';
import { hashTerm } from '../dictionary/term-hash.js';
import type { State } from '../read/version.js';
import type { Tables } from '../tables.js';

/** The last part of a commit, which is known only when all its jobs have finished. */
export interface CommitTail {
  /** The new state record, and the settings that changed. */
  readonly meta: readonly (readonly [key: string, json: string])[];
  /** The numbers of the stored pages that the commit replaces. */
  readonly retired: readonly number[];
}

/** `isGreatest` promises that the table has no greater key, which spares LMDB a search. */
export type Put = <V, K extends Key>(table: Table<V, K>, key: K, value: V, isGreatest: boolean) => void;

/** For use inside a synchronous LMDB transaction. */
export const appendingPut: Put = (table, key, value, append) => table.putSync(key, value, { append });

/** The entries of `termIds`, sorted by key, since LMDB fills its pages best in that order. */
interface TermIdEntries {
  readonly keys: Column;
  readonly ids: Column;
}

/** The table entries that one commit writes. New terms and pages take the next numbers after the state `before`. */
export class CommitEntries {
  readonly #pages: (Uint8Array | undefined)[] = [];
  readonly #terms: Term[] = [];
  readonly #ids = new ColumnBuilder();
  readonly #hashes = new ColumnBuilder();
  readonly #datatypes = new Set<Term>();
  readonly #postings = new Postings();
  #serials = 0;

  constructor(private readonly before: State) {}

  get termCount(): number {
    return this.#terms.length;
  }

  /** `undefined` stands for a term that a compaction drops: its number is skipped. */
  addTerms(terms: readonly (Term | undefined)[]): void {
    for (const term of terms) {
      const serial = this.before.nextTerm + this.#serials++;
      if (term === undefined) continue;
      const id = makeId(serial, tagFor(term));
      this.#terms.push(term);
      this.#ids.push(id);
      this.#hashes.push(hashTerm(term, this.before.namespace));
      if (isLiteral(term)) this.#datatypes.add(datatypeOf(term));
      this.#postings.add(term, id);
    }
  }

  /** `undefined` stands for a page that the same commit has replaced again: its number is skipped. */
  addPages(pages: readonly (Uint8Array | undefined)[]): void {
    for (const page of pages) this.#pages.push(page);
  }

  /** A term's key in `termIds` is its hash or, on a collision, the next free number. A commit reads nothing else. */
  assignTermKeys(tables: Tables): TermIdEntries {
    const byHash = sortRows(rowRange(0, this.termCount), this.#hashes.column());
    const keys = gather(this.#hashes.column(), byHash);
    for (let index = 0; index < keys.length; index++) {
      if (index > 0) keys[index] = Math.max(keys[index], keys[index - 1] + 1);
      while (!this.#isDictionaryEmpty && tables.termIds.doesExist(keys[index])) keys[index]++;
    }
    return { keys, ids: gather(this.#ids.column(), byHash) };
  }

  writeDictionary(tables: Tables, { keys, ids }: TermIdEntries, put: Put): void {
    const { namespace } = this.before;
    const idsInOrder = this.#ids.column();
    for (let index = 0; index < ids.length; index++)
      put(tables.terms, serialOf(idsInOrder[index]), this.#terms[index], true);
    for (let index = 0; index < ids.length; index++)
      put(tables.termIds, keys[index], ids[index], this.#isDictionaryEmpty);
    for (const datatype of this.#datatypes) put(tables.datatypes, hashTerm(datatype, namespace), true, false);
    this.#postings.forEachEntry((key, value) => put(tables.words, key, value, false));
  }

  writePagesAndMeta(tables: Tables, { meta, retired }: CommitTail, put: Put): void {
    for (const number of retired) tables.pages.remove(number);
    for (const [index, page] of this.#pages.entries()) {
      // A copy, as lmdb-js cannot take a value from shared memory.
      if (page) put(tables.pages, this.before.nextPage + index, Buffer.from(page), true);
    }
    for (const [key, json] of meta) put(tables.meta, key, json, false);
  }

  get #isDictionaryEmpty(): boolean {
    return this.before.nextTerm === 1;
  }
}
