// A live subscription is a query that runs again after commits, and whose answer is sent only if it differs from the
// last. Commits that arrive meanwhile are covered by one run, so a slow subscriber gets fewer answers and no backlog.

import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/runtime/errors.js';
import { subscribeToFeed } from '../history/subscription.js';
import type { Scope } from '../request/scope.js';
import type { FieldResult } from './json-assembly.js';
import type { Resolver } from './root-fields.js';

const DONE = { done: true, value: undefined } as const;

/** The event of a live subscription: the finished answer of its field, or the reason why there is none. */
export interface LiveEvent {
  readonly answer: Promise<FieldResult>;
}

/** The `subscribe` of a live field. A hidden change can alter what the rules show, so every commit wakes it. */
export function subscribeToCommits(scope: Scope): Promise<AsyncIterableIterator<unknown>> {
  return subscribeToFeed(
    (engine, options) => engine.follow({}, { ...options, caller: undefined }),
    () => true,
    scope,
  );
}

/** Turns the changes that `subscribe` gives into the different answers of `resolve`. */
export function liveSubscriber(subscribe: Resolver, resolve: Resolver<Promise<FieldResult>>): Resolver {
  return async (...call) =>
    new LiveAnswers((await subscribe(...call)) as AsyncIterator<unknown>, () => resolve(...call));
}

/** It is no generator, as a generator cannot be ended while it waits. */
class LiveAnswers implements AsyncIterableIterator<LiveEvent> {
  #isStale = true;
  #isEnded = false;
  #failure: unknown;
  #wake: (() => void) | undefined;
  #digest: string | undefined;
  /** After a run the query rests for as long as the run took, so that it never has more than half of the process. */
  #restsUntil = 0;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly changes: AsyncIterator<unknown>,
    private readonly run: () => Promise<FieldResult>,
  ) {
    void this.#follow();
  }

  next(): Promise<IteratorResult<LiveEvent, undefined>> {
    const read = this.#lastRead.then(() => this.#read());
    this.#lastRead = read.catch(() => undefined);
    return read;
  }

  async return(): Promise<IteratorResult<LiveEvent, undefined>> {
    this.#isEnded = true;
    this.#wake?.();
    await this.changes.return?.();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #follow(): Promise<void> {
    try {
      while (!(await this.changes.next()).done) {
        this.#isStale = true;
        this.#wake?.();
      }
    } catch (error) {
      this.#failure = error;
    }
    await this.return();
  }

  async #read(): Promise<IteratorResult<LiveEvent, undefined>> {
    while (!this.#isEnded) {
      if (!this.#isStale) await new Promise<void>((resolve) => (this.#wake = resolve));
      await sleep(Math.max(0, this.#restsUntil - performance.now()));
      if (this.#isEnded) break;
      this.#isStale = false;
      const start = performance.now();
      const answer = this.run();
      const text = await answer.then(({ value, errors }) => JSON.stringify([value, errors.map(messageOf)]), messageOf);
      this.#restsUntil = 2 * performance.now() - start;
      const digest = createHash('sha256').update(text).digest('base64');
      if (digest === this.#digest || this.#isEnded) continue;
      this.#digest = digest;
      return { value: { answer } };
    }
    const failure = this.#failure;
    this.#failure = undefined;
    if (failure) throw failure;
    return DONE;
  }
}
