import { realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DictionaryCaches } from '../../core/terms/dictionary-caches.js';
import { newMintingNamespace } from '../../core/terms/minted-id.js';
import { ORDER_NAMES } from './btree/orders.js';
import { NO_PAGE } from './btree/page.js';
import { PageCache } from './btree/page-cache.js';
import { TermCache } from './dictionary/term-cache.js';
import { DATA_FILE } from './lmdb/data-file.js';
import { openEnvironment } from './lmdb/environment.js';
import { nativeOf } from './lmdb/native.js';
import { AdjacencyCache } from './read/adjacency-cache.js';
import type { State } from './read/version.js';
import { FORMAT, STATE_KEY, Tables } from './tables.js';

/** The tables of one store, and the caches that all its snapshots share. */
export class Database extends Tables {
  readonly pageCache = new PageCache();
  readonly adjacencies = new AdjacencyCache();
  readonly termCache = new TermCache();
  readonly dictionaryCaches = new DictionaryCaches();
  /** The folder's real path, which stays valid if the working directory or a symbolic link changes. */
  readonly path = realpathSync(this.folder);
  readonly #file = fileIn(this.path);
  #lastState: { readonly json: string; readonly state: State } | undefined;
  isClosed = false;

  /**
   * Whether LMDB's lock file is read-only to this process. Writers then cannot see its readers, and may reuse the pages
   * that they are reading.
   */
  readonly isUnlocked: boolean;

  constructor(folder: string, readOnly = false) {
    super(folder, openEnvironment(folder, readOnly));
    // Opening has just read, which takes a slot in the lock file if there is one to take.
    this.isUnlocked = nativeOf(this.root).info().numReaders === 0;
    if (readOnly) return;
    this.root.transactionSync(() => {
      if (!this.meta.doesExist(STATE_KEY)) this.meta.putSync(STATE_KEY, JSON.stringify(emptyState()));
    });
  }

  /** Parses a state record. The last one is cached, since most snapshots are of the same commit as the one before. */
  stateOf(json: string): State {
    if (this.#lastState?.json !== json) this.#lastState = { json, state: JSON.parse(json) as State };
    return this.#lastState.state;
  }

  /** The number of the latest LMDB transaction that any process has committed. */
  lastTransaction(): number {
    return nativeOf(this.root).info().lastTxnId;
  }

  /** Whether opening `path` would reach this very store, as it would not once the folder has been moved or replaced. */
  isAtPath(): boolean {
    return fileIn(this.path) === this.#file;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.dictionaryCaches.clear();
    await this.root.close();
  }
}

function fileIn(folder: string): string | undefined {
  const stats = statSync(join(folder, DATA_FILE), { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

function emptyState(): State {
  const roots = Object.fromEntries(ORDER_NAMES.map((order) => [order, NO_PAGE])) as State['roots'];
  return { format: FORMAT, namespace: newMintingNamespace(), nextMinted: 1, nextTerm: 1, nextPage: 1, roots };
}
