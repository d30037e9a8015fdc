import { setImmediate as nextTurn } from 'node:timers/promises';

const TIME_SLICE_MS = 4;

/**
 * An executor completes values that are ready without ever yielding to the event loop. Here, once it has had its
 * slice of time, it gets the items of lists as promises, which are fulfilled one by one over later turns.
 */
export class Pacer {
  #sliceEnd: number | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  *pace(items: readonly unknown[]): Generator<unknown> {
    for (const item of items) yield this.#isDue() ? this.#later(item) : item;
  }

  #isDue(): boolean {
    const now = performance.now();
    this.#sliceEnd ??= now + TIME_SLICE_MS;
    return now >= this.#sliceEnd;
  }

  #later(item: unknown): Promise<unknown> {
    this.#queue = this.#queue.then(() => (this.#isDue() ? this.#inNextSlice(item) : item));
    return this.#queue;
  }

  async #inNextSlice(item: unknown): Promise<unknown> {
    await nextTurn();
    this.#sliceEnd = undefined;
    return item;
  }
}
