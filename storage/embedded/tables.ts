import { open, type RootDatabase, type Database as Table } from 'lmdb';
import { badInput } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import type { TermId } from '../../core/terms/term-id.js';
import type { State } from './read/version.js';

export const FORMAT = 1;
export const STATE_KEY = 'state';

/** The LMDB tables of one store. */
export class Tables {
  readonly root: RootDatabase;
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

  constructor(readonly folder: string) {
    // Without overlappingSync, a commit is visible no sooner than it is durable.
    this.root = open({ path: folder, noSubdir: false, pageSize: 8192, maxReaders: 4096, overlappingSync: false });
    this.meta = this.root.openDB('meta', { encoding: 'string' });
    this.#refuseNewerFormat();
    this.pages = this.root.openDB('pages', { encoding: 'binary' });
    this.terms = this.root.openDB('terms', { encoding: 'string' });
    this.termIds = this.root.openDB('termIds', { encoding: 'ordered-binary' });
    this.datatypes = this.root.openDB('datatypes', { encoding: 'ordered-binary' });
    this.words = this.root.openDB('words', { encoding: 'binary' });
  }

  #refuseNewerFormat(): void {
    const { format = FORMAT } = JSON.parse(this.meta.get(STATE_KEY) ?? '{}') as Partial<State>;
    if (format <= FORMAT) return;
    void this.root.close();
    throw badInput(
      `The store in ${this.folder} has format version ${format}, and this kgsql reads up to version ${FORMAT}. ` +
        'Open it with a newer kgsql.',
    );
  }
}
