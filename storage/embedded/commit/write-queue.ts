// How a write is committed, from end to end.
//
// `Store.write` puts a job in this queue. The queue takes the writer lock, which all processes share (writer-lock.ts),
// opens the latest commit, and lays a `PendingState` over it. The jobs then run one after another. Each one's
// transaction (transaction.ts) adds new terms to the pending state, and changes the B+trees by copying the pages that
// it touches. It ends by adding its net changes to the commit log, which is more such trees (log/layout.ts). Nothing
// reaches the file yet. A job that throws is rolled back to the savepoint before it. The jobs that
// have finished when the event loop next turns form a group (commit-group.ts), and `commit` (commit.ts) writes the
// group as ONE LMDB transaction: the new terms and their index entries, the new pages, the removal of the pages that
// they replace, and the state record, which names the new roots (commit-entries.ts). A small commit goes through
// lmdb-js's batch API. A large one goes through a worker, so that it does not block the event loop (commit-thread.ts,
// commit-worker.ts). LMDB syncs the transaction before any reader can see it, and only then are the jobs' promises
// resolved, so a crash at any point leaves either the whole group or none of it. If the commit fails, its jobs fail,
// and so do those that have already run on top of it. Readers never wait: each holds an LMDB read transaction, in
// which the old state record and its pages stay as they were.

import type { Budget } from '../../../core/runtime/budget.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Database } from '../database.js';
import { CommittedVersion } from '../read/committed-version.js';
import { CommitGroup, type Job } from './commit-group.js';
import { PendingState } from './pending-state.js';
import type { WriterLock } from './writer-lock.js';

/** After this long the lock is given up, so that other processes can write and LMDB can reuse replaced pages. */
const MAX_LOCK_HOLD_MS = 50;

/** Runs writes one after another, with group commit: those that finish together share one disk sync. */
export class WriteQueue {
  readonly #waiting = new Set<Job>();
  #draining: Promise<void> | undefined;
  /** Outlives each pending state, so that ids minted by a failed write are not minted again. */
  #nextMinted = 0;

  constructor(
    private readonly database: Database,
    private readonly lock: WriterLock,
  ) {}

  submit<T>(budget: Budget, work: (pending: PendingState) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let start = (): void => undefined;
      const job: Job = {
        async run(pending) {
          start();
          const result = await work(pending);
          budget.check();
          return () => resolve(result);
        },
        fail(error) {
          start();
          reject(error);
        },
      };
      const started = new Promise<void>((resolveStarted) => {
        start = resolveStarted;
      });
      this.#waiting.add(job);
      budget.race(started, () => this.#waiting.delete(job)).catch(reject);
      this.#draining ??= this.#drain();
    });
  }

  /** Waits for the writes in progress. */
  async close(): Promise<void> {
    await this.#draining;
    await this.lock.close();
  }

  async #drain(): Promise<void> {
    do {
      await this.lock.hold(() => this.#runWaitingJobs()).catch((error: unknown) => this.#failWaiting(error));
    } while (this.#waiting.size > 0);
    this.#draining = undefined;
  }

  async #runWaitingJobs(): Promise<void> {
    const end = performance.now() + MAX_LOCK_HOLD_MS;
    if (this.database.isDeleted()) {
      const message = `The store in ${this.database.folder} was deleted or compacted while open here. Restart this process.`;
      throw new KgsqlError('STORE_UNAVAILABLE', message);
    }
    // A reader that was killed leaves its snapshot registered, and LMDB reuses no page that was freed since.
    this.database.root.readerCheck();
    const pending = new PendingState(new CommittedVersion(this.database));
    pending.nextMinted = Math.max(pending.nextMinted, this.#nextMinted);
    const group = new CommitGroup(this.database, pending);
    for (const job of this.#waiting) {
      this.#waiting.delete(job);
      await group.run(job);
      if (this.#waiting.size === 0) await group.flush();
      if (group.hasFailed || performance.now() > end) break;
    }
    await group.flush();
    this.#nextMinted = pending.nextMinted;
    pending.base.close();
  }

  #failWaiting(error: unknown): void {
    for (const job of this.#waiting) job.fail(error);
    this.#waiting.clear();
  }
}
