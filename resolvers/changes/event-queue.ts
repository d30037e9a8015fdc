import { toGraphqlError } from '../request/errors.js';

type Next<Event> = IteratorResult<Event, undefined>;

/** Events waiting for one reader. It is not a generator, as a generator cannot be ended while it waits. */
export class EventQueue<Event> implements AsyncIterableIterator<Event> {
  #events: Event[] = [];
  #waiting: ((next: Next<Event> | Promise<never>) => void)[] = [];
  #failure: unknown;
  #isEnded = false;

  constructor(private readonly onEnd: () => void) {}

  get backlog(): number {
    return this.#events.length;
  }

  push(event: Event): void {
    const reader = this.#waiting.shift();
    if (reader) reader({ value: event });
    else this.#events.push(event);
  }

  /** Drops the unread events. The reader's next call throws the error. */
  fail(error: unknown): void {
    const reader = this.#waiting.shift();
    if (reader) reader(Promise.reject(toGraphqlError(error)));
    else this.#failure = toGraphqlError(error);
    this.end();
  }

  end(): void {
    if (this.#isEnded) return;
    this.#isEnded = true;
    this.#events = [];
    for (const reader of this.#waiting.splice(0)) reader({ done: true, value: undefined });
    this.onEnd();
  }

  async next(): Promise<Next<Event>> {
    if (this.#events.length > 0) return { value: this.#events.shift() as Event };
    if (!this.#isEnded) return new Promise((resolve) => this.#waiting.push(resolve));
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure;
    return { done: true, value: undefined };
  }

  async return(): Promise<Next<Event>> {
    this.end();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
