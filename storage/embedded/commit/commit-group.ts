import type { Database } from '../database.js';
import { commit } from './commit.js';
import { CommitThread } from './commit-thread.js';
import type { PendingState, Savepoint } from './pending-state.js';

export interface Job {
  /** Makes the changes, and returns a function to call once they are durable. */
  run(pending: PendingState): Promise<() => void>;
  fail(error: unknown): void;
}

/**
 * The jobs that run while the writer lock is held once. Those that have finished share an LMDB transaction as soon as
 * the event loop turns, so a slow job does not delay those before it.
 */
export class CommitGroup {
  #finished: { readonly job: Job; readonly succeed: () => void; readonly thread: CommitThread }[] = [];
  #committedUpTo: Savepoint;
  #finishedUpTo: Savepoint;
  #flushed = Promise.resolve();
  #failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly database: Database,
    private readonly pending: PendingState,
  ) {
    this.#committedUpTo = pending.savepoint();
    this.#finishedUpTo = this.#committedUpTo;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  async run(job: Job): Promise<void> {
    const thread = new CommitThread(this.database, this.#finishedUpTo.state);
    this.pending.listener = thread;
    try {
      const succeed = await job.run(this.pending);
      this.#finishedUpTo = this.pending.savepoint();
      if (this.#finished.push({ job, succeed, thread }) === 1) setImmediate(() => this.flush());
    } catch (error) {
      this.pending.rollBack(this.#finishedUpTo);
      job.fail(error);
      await thread.stop();
    }
  }

  flush(): Promise<void> {
    this.#flushed = this.#flushed.then(() => this.#commitFinished());
    return this.#flushed;
  }

  async #commitFinished(): Promise<void> {
    const finished = this.#finished.splice(0);
    if (finished.length === 0) return;
    try {
      // Later jobs built on the changes that were lost, so they fail too.
      if (this.#failure) throw this.#failure.error;
      const changes = this.pending.changes(this.#committedUpTo, this.#finishedUpTo);
      // A thread numbers terms from the state before its job, so only the first job's thread can write the group.
      await commit(this.database, changes, finished[0].thread);
      this.#committedUpTo = changes.to;
      for (const { succeed } of finished) succeed();
    } catch (error) {
      this.#failure = { error };
      for (const { job } of finished) job.fail(error);
    } finally {
      for (const { thread } of finished) await thread.stop();
    }
  }
}
