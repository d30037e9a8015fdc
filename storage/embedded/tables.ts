import type { Key, RootDatabase, Database as Table } from 'lmdb';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import type { TermId } from '../../core/terms/term-id.js';
import { DamagedStoreError } from './lmdb/environment.js';
import type { State } from './read/version.js';

export const FORMAT = 1;
export const STATE_KEY = 'state';

/** The LMDB tables of one store. */
export class Tables {
  /** JSON: the state, and each section of settings under its name. */
  readonly meta: Table<string, string>;
  readonly pages: Table<Uint8Array, number>;
  /** By serial number. */
  readonly terms: Table<Term, number>;
  /** By `hashTerm`, or the next free number above it. */
  readonly termIds: Table<TermId, number>;
  /** The `hashTerm` of each datatype that a literal has had. */
  readonly datatypes: Table<boolean, number>;
  /** Term ids, by index and word, and the first id of the entry. */
  readonly words: Table<Buffer, [string, TermId]>;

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
      this.termIds = this.#open('termIds', 'ordered-binary');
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
    const { format = FORMAT } = JSON.parse(this.meta.get(STATE_KEY) ?? '{}') as Partial<State>;
    if (format <= FORMAT) return;
    throw new KgsqlError(
      'STORE_UNAVAILABLE',
      `The store in ${this.folder} has format version ${format}, and this kgsql reads up to version ${FORMAT}. ` +
        'Open it with a newer kgsql.',
    );
  }
}
