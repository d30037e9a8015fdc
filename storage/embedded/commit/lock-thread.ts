import { once } from 'node:events';
import { sharedInteger, startGatedWorker } from './exit-gate.js';

/** To take the lock in a file, or to close that file. */
export type LockRequest = { readonly path: string } | 'close';

/** A worker that waits for a lock and holds it. If one of lmdb-js's own threads waited, the process could not exit. */
export class LockThread {
  /** Starting a worker takes longer than opening a store, so one idle worker is kept for reuse. */
  static #spare: LockThread | undefined;

  readonly #isReleased = sharedInteger();
  readonly #worker = startGatedWorker(
    new URL('lock-worker.js', import.meta.url),
    { workerData: { isReleased: this.#isReleased } },
    () => this.release(),
  );

  static take(): LockThread {
    const thread = LockThread.#spare ?? new LockThread();
    LockThread.#spare = undefined;
    return thread;
  }

  /** If this rejects, the worker has ended and cannot be used again. */
  acquire(path: string): Promise<void> {
    return this.#send({ path });
  }

  release(): void {
    Atomics.store(this.#isReleased, 0, 1);
    Atomics.notify(this.#isReleased, 0);
  }

  async close(): Promise<void> {
    await this.#send('close');
    if (LockThread.#spare) await this.#worker.terminate();
    else LockThread.#spare = this;
  }

  async #send(request: LockRequest): Promise<void> {
    this.#worker.ref();
    this.#worker.postMessage(request);
    await once(this.#worker, 'message');
    this.#worker.unref();
  }
}
