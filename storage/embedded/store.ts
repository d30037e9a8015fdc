import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';
import type { CommitOptions } from '../log/commit-log.js';
import type { CheckReport, Snapshot, Store, Transaction } from '../store.js';
import { check } from './check.js';
import { EmbeddedTransaction } from './commit/transaction.js';
import { WriteQueue } from './commit/write-queue.js';
import { WriterLock } from './commit/writer-lock.js';
import { Database } from './database.js';
import { DATA_FILE } from './lmdb/data-file.js';
import { checkDataFile, DamagedStoreError } from './lmdb/environment.js';
import { CommittedVersion, closed } from './read/committed-version.js';
import { EmbeddedSnapshot } from './read/snapshot.js';

/** A store that another process is creating looks damaged for a moment, so a file this fresh is tried again. */
const SETTLING_MS = 1000;
const RETRY_MS = 50;

/** A missing store is created, even for a reader, which may be a service that waits for a first import. */
export async function openEmbeddedStore(folder: string, readOnly = false): Promise<Store> {
  const file = join(folder, DATA_FILE);
  for (let waited = 0; ; waited += RETRY_MS) {
    try {
      const database = new Database(folder, readOnly && existsSync(file));
      return new EmbeddedStore(database, readOnly ? undefined : new WriteQueue(database, WriterLock.open(folder)));
    } catch (cause) {
      if (!(cause instanceof KgsqlError)) {
        const message = `Cannot open a store in ${folder}: ${messageOf(cause)}`;
        throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause });
      }
      const isFresh = cause instanceof DamagedStoreError && Date.now() - statSync(file).mtimeMs < SETTLING_MS;
      if (!isFresh || waited >= SETTLING_MS) throw cause;
    }
    await sleep(RETRY_MS);
  }
}

class EmbeddedStore implements Store {
  readonly kind = 'embedded';
  readonly transactionCapacity = 2_000_000;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly database: Database,
    /** A read-only store has none. */
    private readonly writes: WriteQueue | undefined,
  ) {}

  async read(budget: Budget): Promise<Snapshot> {
    return new EmbeddedSnapshot(new CommittedVersion(this.database), this.database, budget);
  }

  async write<T>(
    budget: Budget,
    work: (transaction: Transaction) => Promise<T>,
    options: CommitOptions = {},
  ): Promise<T> {
    if (this.#closing) throw closed();
    if (!this.writes) throw new KgsqlError('READ_ONLY', 'This graph is open for reading only.');
    return this.writes.submit(budget, async (pending) => {
      const transaction = new EmbeddedTransaction(pending, budget, options);
      const result = await work(transaction);
      await transaction.record();
      return result;
    });
  }

  async check(budget: Budget): Promise<CheckReport> {
    const version = new CommittedVersion(this.database);
    try {
      if (this.database.isAtPath()) checkDataFile(this.database.path);
      return await check(version, budget);
    } finally {
      version.close();
    }
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve(this.writes?.close()).then(() => this.database.close());
    return this.#closing;
  }
}
