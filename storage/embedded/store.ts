import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';
import type { CheckReport, Snapshot, Store, Transaction } from '../store.js';
import { check } from './check.js';
import { EmbeddedTransaction } from './commit/transaction.js';
import { WriteQueue } from './commit/write-queue.js';
import { WriterLock } from './commit/writer-lock.js';
import { Database } from './database.js';
import { CommittedVersion, closed } from './read/committed-version.js';
import { Estimator } from './read/estimator.js';
import { EmbeddedSnapshot } from './read/snapshot.js';

export async function openEmbeddedStore(folder: string): Promise<Store> {
  try {
    return new EmbeddedStore(new Database(folder), WriterLock.open(folder));
  } catch (cause) {
    if (cause instanceof KgsqlError) throw cause;
    throw new KgsqlError('STORE_UNAVAILABLE', `Cannot open a store in ${folder}: ${messageOf(cause)}`, {}, { cause });
  }
}

class EmbeddedStore implements Store {
  readonly kind = 'embedded';
  readonly transactionCapacity = 2_000_000;
  readonly #estimator = new Estimator();
  readonly #writes: WriteQueue;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly database: Database,
    private readonly lock: WriterLock,
  ) {
    this.#writes = new WriteQueue(database, lock);
  }

  async read(budget: Budget): Promise<Snapshot> {
    return new EmbeddedSnapshot(new CommittedVersion(this.database), this.#estimator, budget);
  }

  async write<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    if (this.#closing) throw closed();
    return this.#writes.submit(budget, (pending) => work(new EmbeddedTransaction(pending, this.#estimator, budget)));
  }

  async check(budget: Budget): Promise<CheckReport> {
    const version = new CommittedVersion(this.database);
    try {
      return await check(version, budget);
    } finally {
      version.close();
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.#writes.idle().then(async () => {
      await Promise.all([this.database.close(), this.lock.close()]);
    });
    return this.#closing;
  }
}
