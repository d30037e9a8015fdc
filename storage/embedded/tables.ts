import type { Key, RootDatabase, Database as Table } from 'lmdb';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import type { TermId } from '../../core/terms/term-id.js';
import type { WordEntryKey } from './dictionary/word-index.js';
import { DamagedStoreError } from './lmdb/environment.js';
import { EMPTY_LOG } from './log/layout.js';
import type { State } from './read/version.js';

export const FORMAT = 2;
/** Every release looks for the format's number here. Format 1 keeps its state in the same record. */
const FORMAT_KEY = 'state';
const HEAD_KEY = 'head';

/**
 * The records of `meta` that make a state the latest. Writing them is the whole migration from format 1, whose trees and
 * dictionary entries are read as they are. A running process of format 1 never checks the format again, so the state moves to another
 * key: without its roots and namespace, that process can change no statement. It needs the counters to roll a
 * write back, or its request would hang and its snapshot stay open.
 */
export function stateEntries(state: State): [key: string, json: string][] {
  const { nextMinted, nextTerm, nextPage } = state;
  return [
    [FORMAT_KEY, JSON.stringify({ format: FORMAT, nextMinted, nextTerm, nextPage })],
    [HEAD_KEY, JSON.stringify(state)],
  ];
}

/** The JSON of the latest state, in either format. */
export function stateRecord(get: (key: string) => string | undefined): string | undefined {
  return get(HEAD_KEY) ?? get(FORMAT_KEY);
}

export function parseState(json: string): State {
  const state = JSON.parse(json) as State;
  const { namespace, nextMinted, nextTerm, nextPage, roots, log = EMPTY_LOG, firstBucketedTerm = nextTerm } = state;
  return { namespace, nextMinted, nextTerm, nextPage, roots, log, firstBucketedTerm };
}

/** `isGreatest` promises that the table has no greater key, which spares LMDB a search. */
export type Put = <V, K extends Key>(table: Table<V, K>, key: K, value: V, isGreatest: boolean) => void;

/** For use inside a synchronous LMDB transaction. */
export const appendingPut: Put = (table, key, value, append) => table.putSync(key, value, { append });

/** The LMDB tables of one store. */
export class Tables {
  /** JSON: the state, and each section of settings under its name. */
  readonly meta: Table<string, string>;
  readonly pages: Table<Uint8Array, number>;
  /** By serial number. */
  readonly terms: Table<Term, number>;
  /** The same table, by `blockKeyOf`. */
  readonly termBlocks: Table<Buffer, number>;
  /** Format 1's terms, by `wideHashOf` or the next free number above it. */
  readonly termIds: Table<TermId, number>;
  /** The same table, by `bucketKeyOf`. */
  readonly termBuckets: Table<Buffer, number>;
  /** The `wideHashOf` each datatype that a literal has had. */
  readonly datatypes: Table<boolean, number>;
  readonly words: Table<Buffer, WordEntryKey>;

  /** Takes over `root`, and closes it if the store cannot be used. */
  constructor(
    readonly folder: string,
    readonly root: RootDatabase,
  ) {
    try {
      this.meta = this.#open('meta', 'string');
      this.#refuseNewerFormat();
      this.pages = this.#open('pages', 'binary');
      this.terms = this.#open('terms', 'string');
      this.termBlocks = this.#open('terms', 'binary');
      this.termIds = this.#open('termIds', 'ordered-binary');
      this.termBuckets = this.#open('termIds', 'binary');
      this.datatypes = this.#open('datatypes', 'ordered-binary');
      this.words = this.#open('words', 'binary');
    } catch (error) {
      void root.close();
      throw error;
    }
  }

  #open<V, K extends Key>(name: string, encoding: 'string' | 'binary' | 'ordered-binary'): Table<V, K> {
    // A writable environment creates a missing table, and a read-only one gives nothing.
    const table: Table<V, K> | undefined = this.root.openDB(name, { encoding });
    if (!table) throw new DamagedStoreError(this.folder, `its table "${name}" is missing`);
    return table;
  }

  #refuseNewerFormat(): void {
    const { format = FORMAT } = JSON.parse(this.meta.get(FORMAT_KEY) ?? '{}') as { readonly format?: number };
    if (format <= FORMAT) return;
    throw new KgsqlError(
      'STORE_UNAVAILABLE',
      `The store in ${this.folder} has format version ${format}, and this kgsql reads up to version ${FORMAT}. ` +
        'Open it with a newer kgsql.',
    );
  }
}
