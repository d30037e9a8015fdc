import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { KgsqlError, messageOf } from '../../../core/runtime/errors.js';
import { LockThread } from './lock-thread.js';

/**
 * Makes the writers of all processes take turns. It is the write lock of a second, empty LMDB environment: the system
 * frees it when its holder dies, and it is waited for off the main thread. The store's own lock cannot serve, as
 * lmdb-js sends every read of a thread through its open write transaction.
 */
export class WriterLock {
  /** One for each folder, since a process that opened the file twice could end up waiting for itself. */
  static readonly #byPath = new Map<string, WriterLock>();

  /** Started by the first write. */
  #thread: LockThread | undefined;
  #users = 0;
  #lastTurn: Promise<unknown> = Promise.resolve();

  private constructor(private readonly path: string) {}

  static open(folder: string): WriterLock {
    const path = join(realpathSync(folder), 'writer.mdb');
    const lock = WriterLock.#byPath.get(path) ?? new WriterLock(path);
    WriterLock.#byPath.set(path, lock);
    lock.#users++;
    return lock;
  }

  hold(work: () => Promise<void>): Promise<void> {
    const turn = this.#lastTurn.then(async () => {
      const thread = this.#thread ?? LockThread.take();
      // Unset while acquiring: a failure ends the worker, and the next write must start another.
      this.#thread = undefined;
      await thread.acquire(this.path).catch((cause: unknown) => {
        const message = `Cannot take the writer lock in ${this.path}: ${messageOf(cause)}. That file holds no data, so it can be removed while nothing writes.`;
        throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause });
      });
      this.#thread = thread;
      await work().finally(() => thread.release());
    });
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async close(): Promise<void> {
    if (--this.#users > 0) return;
    WriterLock.#byPath.delete(this.path);
    await this.#thread?.close();
  }
}
