import { open, type RootDatabase, type Database as Table } from 'lmdb';
import { badInput } from '../errors.js';
import { newMintingNamespace } from '../minted-id.js';
import type { Term } from '../term.js';
import type { TermId } from '../term-id.js';
import { AdjacencyCache } from './adjacency-cache.js';
import { ORDER_NAMES } from './orders.js';
import { NO_PAGE } from './page.js';
import { PageCache } from './page-cache.js';
import { TermCache } from './term-cache.js';
import type { State } from './view.js';

const FORMAT = 1;
export const STATE_KEY = 'state';

/** The LMDB tables of one store, and the caches that all its snapshots share. */
export class Database {
  readonly root: RootDatabase;
  /** JSON: the state, and each section of settings under its name. */
  readonly meta: Table<string, string>;
  readonly pages: Table<Buffer, number>;
  /** By serial number. */
  readonly terms: Table<Term, number>;
  /** By `hashTerm`, or the next free number above it. */
  readonly termIds: Table<TermId, number>;
  /** The `hashTerm` of each datatype that a literal has had. */
  readonly datatypes: Table<boolean, number>;
  /** Term ids, by index and word, and the first id of the entry. */
  readonly words: Table<Buffer, [string, TermId]>;

  readonly pageCache = new PageCache();
  readonly adjacencies = new AdjacencyCache();
  readonly termCache = new TermCache();
  isClosed = false;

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
    this.root.transactionSync(() => {
      if (!this.meta.doesExist(STATE_KEY)) this.meta.putSync(STATE_KEY, JSON.stringify(emptyState()));
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.root.close();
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

function emptyState(): State {
  const roots = Object.fromEntries(ORDER_NAMES.map((order) => [order, NO_PAGE])) as State['roots'];
  return { format: FORMAT, namespace: newMintingNamespace(), nextMinted: 1, nextTerm: 1, nextPage: 1, roots };
}
