import type { Database } from '../database.js';
import { commit } from './commit.js';
import { CommitThread } from './commit-thread.js';
import type { Mark, PendingState } from './pending-state.js';

export interface Job {
  /** Gives the function that reports success. */
  run(draft: PendingState): Promise<() => void>;
  fail(error: unknown): void;
}

/** The jobs of one turn. Finished ones are committed as soon as the event loop turns, so no slow job holds them back. */
export class CommitGroup {
  #finished: { readonly job: Job; readonly succeed: () => void; readonly thread: CommitThread }[] = [];
  #committedUpTo: Mark;
  #finishedUpTo: Mark;
  #flushed = Promise.resolve();
  #failure: { readonly error: unknown } | undefined;

  constructor(
    private readonly database: Database,
    private readonly draft: PendingState,
  ) {
    this.#committedUpTo = draft.mark();
    this.#finishedUpTo = this.#committedUpTo;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  async run(job: Job): Promise<void> {
    const thread = new CommitThread(this.database, this.#finishedUpTo.state);
    this.draft.listener = thread;
    try {
      const succeed = await job.run(this.draft);
      this.#finishedUpTo = this.draft.mark();
      if (this.#finished.push({ job, succeed, thread }) === 1) setImmediate(() => this.flush());
    } catch (error) {
      this.draft.rollBack(this.#finishedUpTo);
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
      const changes = this.draft.changes(this.#committedUpTo, this.#finishedUpTo);
      // Only the first job's terms start where the commit's do.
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
