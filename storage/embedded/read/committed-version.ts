import type { Key, Database as Table, Transaction } from 'lmdb';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, makeId, serialOf, type TermId, tagFor } from '../../../core/terms/term-id.js';
import type { SettingsSection } from '../../store.js';
import type { WordIndex } from '../../words.js';
import { decodePage, KEY_WIDTH, MAX_ROWS, type Page } from '../btree/page.js';
import type { Database } from '../database.js';
import { bucketCountOf, bucketKeyOf, serialsIn } from '../dictionary/term-buckets.js';
import { encodeTerm, seedOf, wideHashOf } from '../dictionary/term-hash.js';
import { termsWithWord } from '../dictionary/word-index.js';
import { DamagedStoreError } from '../lmdb/environment.js';
import { getBinaryFast } from '../lmdb/native.js';
import { stateRecord } from '../tables.js';
import type { State, Version } from './version.js';

const peekedCells = new Float64Array(MAX_ROWS * KEY_WIDTH);

/** The latest commit of any process, held unchanged by an LMDB read transaction until `close`. */
export class CommittedVersion implements Version {
  readonly state: State;
  /** Of the dictionary's hashes. */
  readonly seed: number;
  /** Without a lock, this version's pages are intact only until the commit after next. */
  readonly #lastSafeTransaction: number | undefined;
  #held: { readonly transaction: Transaction } | undefined;

  constructor(readonly database: Database) {
    if (database.isClosed) throw closed();
    this.#lastSafeTransaction = database.isUnlocked ? database.lastTransaction() + 1 : undefined;
    database.root.resetReadTxn();
    this.#held = { transaction: database.root.useReadTransaction() };
    this.state = database.stateOf(stateRecord((key) => this.#get(database.meta, key)) ?? this.#missing('its state'));
    this.seed = seedOf(this.state.namespace);
  }

  get dictionaryCaches(): DictionaryCaches {
    return this.database.dictionaryCaches;
  }

  page(number: number): Page {
    const cached = this.database.pageCache.get(number);
    if (cached) return cached;
    const page = this.readPage(number);
    this.database.pageCache.set(number, page);
    return page;
  }

  peek(number: number, columns: number): Page {
    const cached = this.database.pageCache.get(number);
    if (cached) return cached;
    const page = this.readPage(number, peekedCells, columns);
    if (!page.isLeaf) this.database.pageCache.set(number, page);
    return page;
  }

  /** Reads the file, bypassing the cache. */
  readPage(number: number, scratchCells?: Float64Array, leafColumns?: number): Page {
    const bytes = this.#peek(this.database.pages as Table<Buffer, number>, number) ?? this.#missing(`page ${number}`);
    return decodePage(bytes, scratchCells, leafColumns);
  }

  findTerm(term: Term): TermId | undefined {
    const cached = this.database.termCache.idOf(term);
    if (cached !== undefined) return serialOf(cached) < this.state.nextTerm ? cached : undefined;
    const id = this.readTermId(term);
    if (id !== undefined) this.database.termCache.setId(this.termAt(serialOf(id)), id);
    return id;
  }

  /** Reads the file, and neither uses nor fills the cache of terms. */
  readTermId(term: Term, hash?: number): TermId | undefined {
    const { nextTerm, firstBucketedTerm } = this.state;
    if (nextTerm > firstBucketedTerm) {
      const wanted = hash ?? encodeTerm(term, this.seed).hash;
      const bucket = this.#peek(this.database.termBuckets, bucketKeyOf(wanted, bucketCountOf(nextTerm)));
      for (const serial of bucket ? serialsIn(bucket, wanted) : [])
        if (this.#readTerm(serial) === term) return makeId(serial, tagFor(term));
    }
    if (firstBucketedTerm === 1) return undefined;
    for (let key = wideHashOf(term, this.seed); ; key++) {
      const id = this.#get(this.database.termIds, key);
      if (id === undefined || this.#readTerm(serialOf(id)) === term) return id;
    }
  }

  termAt(serial: number): Term {
    const cached = this.database.termCache.get(serial);
    if (cached !== undefined) return cached;
    const term = this.#readTerm(serial);
    this.database.termCache.set(serial, term);
    return term;
  }

  hasDatatype(datatype: Term): boolean {
    return this.#get(this.database.datatypes, wideHashOf(datatype, this.seed)) !== undefined;
  }

  termsWithWord(index: WordIndex, prefix: string): Iterable<Column> {
    return termsWithWord(index, prefix, (start, limit) => {
      const entries = [...this.database.words.getRange({ start, limit, ...this.#reading() })];
      this.#checkIntact();
      return entries;
    });
  }

  settings(section: SettingsSection): ReadonlyMap<string, string> {
    return new Map(JSON.parse(this.#get(this.database.meta, section) ?? '[]') as [string, string][]);
  }

  close(): void {
    if (!this.database.isClosed) this.#held?.transaction.done();
    this.#held = undefined;
  }

  #readTerm(serial: number): Term {
    const { blockCache, terms } = this.database;
    return blockCache.termAt(serial, this.#peekBlock) ?? this.#get(terms, serial) ?? this.#missing(`term ${serial}`);
  }

  readonly #peekBlock = (key: number): Buffer | undefined => this.#peek(this.database.termBlocks, key);

  #peek(table: Table<Buffer, number>, key: number): Buffer | undefined {
    const value = getBinaryFast(table, key, this.#reading());
    this.#checkIntact();
    return value;
  }

  #reading(): { readonly transaction: Transaction } {
    if (!this.#held || this.database.isClosed) throw closed();
    this.#checkIntact();
    return this.#held;
  }

  #get<V, K extends Key>(table: Table<V, K>, key: K): V | undefined {
    const value = table.get(key, this.#reading());
    this.#checkIntact();
    return value;
  }

  #checkIntact(): void {
    if (this.#lastSafeTransaction === undefined || this.database.lastTransaction() <= this.#lastSafeTransaction) return;
    throw new KgsqlError(
      'STORE_UNAVAILABLE',
      `Another process changed the store in ${this.database.folder} during this read. Try again. ` +
        'To read beside a writer, this process needs to be able to write lock.mdb in that folder.',
    );
  }

  #missing(what: string): never {
    throw new DamagedStoreError(this.database.folder, `${what} is missing`);
  }
}

export function closed(): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', 'The store, or this snapshot of it, has been closed.');
}
