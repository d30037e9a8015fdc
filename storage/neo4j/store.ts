import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { Neo4jLocation } from '../open.js';
import type { CheckReport, Snapshot, Store, Transaction } from '../store.js';
import { checkStore } from './check.js';
import { AutoCommitRunner } from './connection/runner.js';
import { Server } from './connection/server.js';
import { TransactionRunner } from './connection/transaction-runner.js';
import { Neo4jSnapshot } from './read/snapshot.js';
import { Statistics } from './read/statistics.js';
import { setUp } from './set-up.js';
import { lockStoreNode } from './store-node.js';
import { Neo4jTransaction } from './write/transaction.js';

export async function openNeo4jStore(location: Neo4jLocation): Promise<Store> {
  const server = new Server(location);
  const budget = new Budget({ ...DEFAULT_LIMITS, timeout: Infinity });
  try {
    await setUp(new AutoCommitRunner(server, budget), new AutoCommitRunner(server, budget, 'WRITE'));
  } catch (error) {
    await server.close();
    throw error;
  }
  return new Neo4jStore(server);
}

class Neo4jStore implements Store {
  readonly kind = 'neo4j';
  /** Neo4j holds a transaction in its heap, and this many fit the smallest heap in common use. */
  readonly transactionCapacity = 20_000;
  readonly #statistics = new Statistics();
  /** This process's writers queue here, in order and without a connection each. */
  #writesDone: Promise<unknown> = Promise.resolve();

  constructor(private readonly server: Server) {}

  async read(budget: Budget, options?: { readonly frozen?: boolean }): Promise<Snapshot> {
    const runner = options?.frozen ? await this.#locked(budget) : new AutoCommitRunner(this.server, budget);
    return new Neo4jSnapshot(runner, budget, this.#statistics);
  }

  write<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const earlier = this.#writesDone;
    const outcome = this.server.whileAlive(budget.race(earlier)).then(() => this.#transact(budget, work));
    this.#writesDone = Promise.allSettled([earlier, outcome]).then(() => {});
    return outcome;
  }

  async check(budget: Budget): Promise<CheckReport> {
    const runner = await this.#locked(budget);
    try {
      return await checkStore(runner);
    } finally {
      runner.close();
    }
  }

  async close(): Promise<void> {
    await this.#writesDone;
    await this.server.close();
  }

  async #transact<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const runner = new TransactionRunner(this.server, budget);
    try {
      const transaction = new Neo4jTransaction(runner, budget, this.#statistics, await lockStoreNode(runner));
      const result = await work(transaction);
      await transaction.finish();
      await runner.commit();
      return result;
    } finally {
      runner.close();
    }
  }

  async #locked(budget: Budget): Promise<TransactionRunner> {
    const runner = new TransactionRunner(this.server, budget);
    try {
      await lockStoreNode(runner);
      return runner;
    } catch (error) {
      runner.close();
      throw error;
    }
  }
}
