import { closeSync, fstatSync, openSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { unique } from '../../core/runtime/collections.js';
import { DictionaryCaches } from '../../core/terms/dictionary-caches.js';
import { newMintingNamespace } from '../../core/terms/minted-id.js';
import { ORDER_NAMES } from './btree/orders.js';
import { PageCache } from './btree/page-cache.js';
import { emptyRoots } from './btree/tree.js';
import { BlockCache } from './dictionary/term-blocks.js';
import { TermCache } from './dictionary/term-cache.js';
import { DATA_FILE } from './lmdb/data-file.js';
import { openEnvironment } from './lmdb/environment.js';
import { MDB_RDONLY, type NativeTransaction, nativeOf, resetTxn, Txn } from './lmdb/native.js';
import { EMPTY_LOG } from './log/layout.js';
import { PastCache } from './log/past-cache.js';
import { Estimator } from './read/estimator.js';
import { AdjacencyCache } from './read/flat/adjacency-cache.js';
import { TallyCache } from './read/tallies/tally-cache.js';
import type { State } from './read/version.js';
import { parseState, stateEntries, stateRecord, Tables } from './tables.js';

/** The tables of one store, and the caches that all its snapshots share. */
export class Database extends Tables {
  readonly pageCache = new PageCache();
  readonly present = { estimator: new Estimator(), adjacencies: new AdjacencyCache(), tallies: new TallyCache() };
  readonly former = { estimator: new Estimator(), adjacencies: new AdjacencyCache() };
  readonly past = new PastCache();
  readonly termCache = new TermCache();
  readonly blockCache = new BlockCache();
  readonly dictionaryCaches = new DictionaryCaches();
  /** The folder's real path, which stays valid if the working directory or a symbolic link changes. */
  readonly path = realpathSync(this.folder);
  readonly #file = fileIn(this.path);
  readonly #descriptor: number;
  /** Holds no snapshot, but keeps this process in LMDB's list of readers, so that a compaction can name it. */
  readonly #presence: NativeTransaction;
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
    this.#descriptor = openSync(join(this.path, DATA_FILE), 'r');
    this.#presence = new Txn(nativeOf(this.root), MDB_RDONLY);
    resetTxn(this.#presence.address);
    if (readOnly) return;
    this.root.transactionSync(() => {
      if (stateRecord((key) => this.meta.get(key)) !== undefined) return;
      for (const [key, json] of stateEntries(emptyState())) this.meta.putSync(key, json);
    });
  }

  /** Parses a state record. The last one is cached, since most snapshots are of the same commit as the one before. */
  stateOf(json: string): State {
    if (this.#lastState?.json !== json) this.#lastState = { json, state: parseState(json) };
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

  /** Whether the file has been deleted, or replaced by a compaction, so that whatever is written to it is lost. */
  isDeleted(): boolean {
    return fstatSync(this.#descriptor).nlink === 0;
  }

  /** The ids of the other processes that have the store open. */
  otherProcesses(): number[] {
    this.root.readerCheck();
    const ids = nativeOf(this.root)
      .readerList()
      .map((line) => Number.parseInt(line, 10));
    return unique(ids).filter((id) => id > 0 && id !== process.pid);
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.#presence.abort();
    closeSync(this.#descriptor);
    this.dictionaryCaches.clear();
    await this.root.close();
  }
}

function fileIn(folder: string): string | undefined {
  const stats = statSync(join(folder, DATA_FILE), { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

function emptyState(): State {
  return {
    namespace: newMintingNamespace(),
    nextMinted: 1,
    nextTerm: 1,
    firstBucketedTerm: 1,
    nextPage: 1,
    roots: emptyRoots(ORDER_NAMES),
    log: EMPTY_LOG,
  };
}
