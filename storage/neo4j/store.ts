import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Neo4jLocation } from '../location.js';
import type { CommitOptions } from '../log/commit-log.js';
import { positionAfter } from '../log/positions.js';
import type { CheckReport, Snapshot, Store, Transaction } from '../store.js';
import { checkStore } from './check.js';
import { isReadOnlyDatabase } from './connection/failures.js';
import { AutoCommitRunner, type Runner } from './connection/runner.js';
import { Server } from './connection/server.js';
import { TransactionRunner } from './connection/transaction-runner.js';
import { Tracking } from './log/neo4j-tracker.js';
import { Neo4jSnapshot } from './read/snapshot.js';
import { Statistics } from './read/statistics.js';
import { RestoreGuard } from './restore-guard.js';
import { setUp } from './set-up.js';
import { lockStoreNode, type StoreNode } from './store-node.js';
import { Neo4jTransaction } from './write/transaction.js';

export async function openNeo4jStore(location: Neo4jLocation, readOnly = false): Promise<Store> {
  const server = new Server(location);
  try {
    await setUp(server, readOnly);
  } catch (error) {
    await server.close();
    throw error;
  }
  return new Neo4jStore(server, readOnly);
}

/**
 * A write is one Neo4j transaction. It locks the store's node first, so the writers of all processes take turns and
 * each reads an unchanging graph. It then applies its changes, adds them to the commit log, and commits.
 * Readers take no lock, and run each query as a transaction of its own.
 */
class Neo4jStore implements Store {
  readonly kind = 'neo4j';
  /** Neo4j holds a transaction in its heap, and this many statements fit the smallest heap in common use. */
  readonly transactionCapacity = 20_000;
  readonly #statistics = new Statistics();
  readonly #tracking = new Tracking(async (budget) => (await this.#frozenRunner(budget)).close());
  readonly #restoreGuard: RestoreGuard;
  /** This process's writers queue here, so that they keep their order and do not each hold a connection. */
  #writesDone: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly readOnly: boolean,
  ) {
    this.#restoreGuard = new RestoreGuard(server, this.#statistics, readOnly);
  }

  async read(budget: Budget, options?: { readonly frozen?: boolean }): Promise<Snapshot> {
    await this.#restoreGuard.revalidate(budget);
    if (options?.frozen) return new Neo4jSnapshot(await this.#frozenRunner(budget), budget, this.#statistics);
    const awaitWriter = async (): Promise<void> => (await this.#frozenRunner(budget)).close();
    const runner = new AutoCommitRunner(this.server, budget);
    return new Neo4jSnapshot(runner, budget, this.#statistics, awaitWriter, this.#tracking);
  }

  write<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>, options: CommitOptions = {}): Promise<T> {
    if (this.readOnly) return Promise.reject(new KgsqlError('READ_ONLY', 'The store was opened read-only.'));
    const earlier = this.#writesDone;
    const outcome = this.server.whileAlive(budget.race(earlier)).then(() => this.#transact(budget, work, options));
    this.#writesDone = Promise.allSettled([earlier, outcome]).then(() => {});
    return outcome;
  }

  async check(budget: Budget): Promise<CheckReport> {
    await this.#restoreGuard.revalidate(budget);
    const runner = await this.#frozenRunner(budget);
    try {
      return await checkStore(runner, new Neo4jSnapshot(runner, budget, this.#statistics), budget);
    } finally {
      runner.close();
    }
  }

  async close(): Promise<void> {
    await this.#writesDone;
    this.#tracking.caches.clear();
    await this.server.close();
  }

  async #transact<T>(
    budget: Budget,
    work: (transaction: Transaction) => Promise<T>,
    options: CommitOptions,
  ): Promise<T> {
    await this.#restoreGuard.revalidate(budget);
    const { runner, storeNode } = await this.#beginLocked(budget);
    try {
      const transaction = new Neo4jTransaction(runner, budget, this.#statistics, storeNode, options);
      const result = await work(transaction);
      const commit = await transaction.record();
      await runner.commit();
      if (commit) this.#tracking.noteWhole(positionAfter(commit));
      return result;
    } finally {
      runner.close();
    }
  }

  /** A runner that sees one unchanging state. A read-only database refuses the lock, but has no writers to keep out. */
  async #frozenRunner(budget: Budget): Promise<Runner> {
    try {
      return (await this.#beginLocked(budget)).runner;
    } catch (error) {
      if (!isReadOnlyDatabase(error)) throw error;
      return new AutoCommitRunner(this.server, budget);
    }
  }

  /** Begins a transaction and takes the writers' lock. Nothing is written yet, so this much is safe to repeat. */
  #beginLocked(budget: Budget): Promise<{ runner: TransactionRunner; storeNode: StoreNode }> {
    return this.server.withReconnect(async () => {
      const runner = new TransactionRunner(this.server, budget);
      try {
        return { runner, storeNode: await lockStoreNode(runner) };
      } catch (error) {
        runner.close();
        throw error;
      }
    });
  }
}
