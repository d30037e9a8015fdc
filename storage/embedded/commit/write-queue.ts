import type { Budget } from '../../../core/runtime/budget.js';
import type { Database } from '../database.js';
import { StoredView } from '../read/stored-view.js';
import { CommitGroup, type Job } from './commit-group.js';
import { PendingState } from './pending-state.js';
import type { WriterLock } from './writer-lock.js';

/** After this long the lock is given up, so that other processes get their turn and old pages can be reused. */
const MAX_TURN_MS = 50;

/** Runs writes one after another, and lets those that are ready together share one commit and so one sync. */
export class WriteQueue {
  readonly #waiting = new Set<Job>();
  #draining: Promise<void> | undefined;
  #nextMinted = 0;

  constructor(
    private readonly database: Database,
    private readonly lock: WriterLock,
  ) {}

  submit<T>(budget: Budget, work: (draft: PendingState) => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let start = (): void => undefined;
      const job: Job = {
        async run(draft) {
          start();
          const result = await work(draft);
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

  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    do {
      await this.lock.hold(() => this.#takeTurn()).catch((error: unknown) => this.#failWaiting(error));
    } while (this.#waiting.size > 0);
    this.#draining = undefined;
  }

  async #takeTurn(): Promise<void> {
    const end = performance.now() + MAX_TURN_MS;
    const draft = new PendingState(new StoredView(this.database));
    draft.nextMinted = Math.max(draft.nextMinted, this.#nextMinted);
    const group = new CommitGroup(this.database, draft);
    for (const job of this.#waiting) {
      this.#waiting.delete(job);
      await group.run(job);
      if (this.#waiting.size === 0) await group.flush();
      if (group.hasFailed || performance.now() > end) break;
    }
    await group.flush();
    this.#nextMinted = draft.nextMinted;
    draft.base.close();
  }

  #failWaiting(error: unknown): void {
    for (const job of this.#waiting) job.fail(error);
    this.#waiting.clear();
  }
}
