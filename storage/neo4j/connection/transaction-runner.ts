import type { Result, Session, Transaction } from 'neo4j-driver';
import { Budget } from '../../../core/runtime/budget.js';
import { isRefusal, unknownOutcome } from './failures.js';
import { batchesOf, fieldsOf, type Query, type Runner, serverTimeout } from './runner.js';
import type { Server } from './server.js';

/** How long past its deadline a request waits to learn whether its commit went through. */
const COMMIT_GRACE_MS = 150;

/** Runs queries in one transaction. Nothing is ever retried, so nothing can apply twice. */
export class TransactionRunner implements Runner {
  readonly #session: Session;
  readonly #transaction: Transaction;
  readonly #openResults = new Set<AsyncIterator<unknown>>();
  #failure: unknown;

  constructor(
    private readonly server: Server,
    private readonly budget: Budget,
  ) {
    this.#session = server.session('WRITE');
    this.#transaction = this.#session.beginTransaction({ timeout: serverTimeout(budget) });
  }

  async all<Row extends unknown[]>(query: Query): Promise<Row[]> {
    return (await this.#wait(this.#start(query))).records.map(fieldsOf<Row>);
  }

  async *stream<Row extends unknown[]>(query: Query): AsyncIterable<Row[]> {
    const records = this.#start(query)[Symbol.asyncIterator]();
    this.#openResults.add(records);
    try {
      yield* batchesOf<Row>(records, (batch) => this.#wait(batch));
    } finally {
      await this.#discard(records);
    }
  }

  /** A commit cannot be cancelled, so a cancelled request still waits for its answer. */
  async commit(): Promise<void> {
    // The driver would wait for ever for a result that nobody is reading.
    for (const records of this.#openResults) await this.#discard(records);
    this.#check();
    const grace = new Budget({ ...this.budget.limits, timeout: this.budget.remainingMs + COMMIT_GRACE_MS });
    try {
      await grace.race(this.server.answer(this.#transaction.commit()));
    } catch (error) {
      throw isRefusal(error) ? error : unknownOutcome(this.server.address, error);
    }
  }

  close(): void {
    this.#openResults.clear();
    this.server.release(this.#session);
  }

  /** Interrupting would end the transaction, so the server is asked to skip the rest of the result. */
  async #discard(records: AsyncIterator<unknown>): Promise<void> {
    if (this.#openResults.delete(records)) await this.#wait(Promise.resolve(records.return?.()));
  }

  #check(): void {
    if (this.#failure) throw this.#failure;
    this.budget.check();
  }

  #start({ text, parameters }: Query): Result {
    this.#check();
    return this.#transaction.run(text, parameters);
  }

  async #wait<T>(work: PromiseLike<T>): Promise<T> {
    try {
      return await this.budget.race(this.server.answer(work));
    } catch (error) {
      this.#failure ??= error;
      this.close();
      throw this.#failure;
    }
  }
}
