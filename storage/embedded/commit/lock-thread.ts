import { once } from 'node:events';
import { sharedInteger, startGatedWorker } from './exit-gate.js';

/** To take the lock in a file, or to close that file. */
export type LockOrder = { readonly path: string } | 'close';

/** Waits for a lock and holds it. One of lmdb-js's own threads would never let the process exit meanwhile. */
export class LockThread {
  /** A thread takes longer to start than a store to open, so the last one to come free is kept. */
  static #spare: LockThread | undefined;

  readonly #isOver = sharedInteger();
  readonly #worker = startGatedWorker(
    new URL('lock-worker.js', import.meta.url),
    { workerData: { isOver: this.#isOver } },
    () => this.release(),
  );

  static take(): LockThread {
    const thread = LockThread.#spare ?? new LockThread();
    LockThread.#spare = undefined;
    return thread;
  }

  /** A failure ends the thread. */
  acquire(path: string): Promise<void> {
    return this.#ask({ path });
  }

  release(): void {
    Atomics.store(this.#isOver, 0, 1);
    Atomics.notify(this.#isOver, 0);
  }

  async giveBack(): Promise<void> {
    await this.#ask('close');
    if (LockThread.#spare) await this.#worker.terminate();
    else LockThread.#spare = this;
  }

  async #ask(order: LockOrder): Promise<void> {
    this.#worker.ref();
    this.#worker.postMessage(order);
    await once(this.#worker, 'message');
    this.#worker.unref();
  }
}
