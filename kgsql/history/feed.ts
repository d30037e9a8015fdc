import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { Budget } from '../../core/runtime/budget.js';
import { groupBy } from '../../core/runtime/collections.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import type { Term } from '../../core/terms/term.js';
import { addCounts, type Commit, NO_COUNTS, sizeOf } from '../../storage/log/commit-log.js';
import type { GraphReader } from '../../storage/store.js';
import { checkKept } from './as-of.js';
import { countChanges, type History } from './history.js';
import {
  compare,
  type FeedEvent,
  isOutage,
  type LogPage,
  type LogPosition,
  type LogWatcher,
  readPage,
} from './log-watcher.js';

const RETRY_MS = 500;
const CHANGES_PER_COUNT = 4096;

export interface FeedStart {
  /** Replays all that followed this commit. Without it, the feed starts at the present. */
  readonly after?: number | undefined;
  /** Only the changes in this node's history. */
  readonly about?: Term | undefined;
}

/** What a subscriber under access rules sees of a snapshot. They have been following the commits after `followedSince`. */
export type FeedView = (graph: GraphReader, budget: Budget, followedSince: number) => Promise<GraphReader>;

interface FeedOptions {
  readonly limits: Limits;
  readonly signal?: AbortSignal | undefined;
  readonly view?: FeedView | undefined;
}

/**
 * Reads the log a page at a time, as fast as its reader asks, so it holds one page however large a commit is. It is no
 * generator, as a generator cannot be ended while it waits.
 */
export class Feed implements AsyncIterableIterator<FeedEvent> {
  #events: readonly FeedEvent[] = [];
  #next = 0;
  /** The latest commit that was counted for a subscriber with a view. */
  #counted: { readonly size: number; readonly commit: Commit } | undefined;
  #lastRead: Promise<unknown> = Promise.resolve();
  #wake: (() => void) | undefined;
  readonly #stopWatching: () => void;
  #isEnded = false;
  readonly #end = (): void => void this.return();

  private constructor(
    private readonly watcher: LogWatcher,
    private position: LogPosition,
    /** The latest commit when the feed opened. A replay up to there is no backlog. */
    private readonly openedAt: number,
    private readonly about: Term | undefined,
    private readonly options: FeedOptions,
  ) {
    this.#stopWatching = watcher.watch();
    options.signal?.addEventListener('abort', this.#end);
  }

  static open(watcher: LogWatcher, { after, about }: FeedStart, options: FeedOptions): Promise<Feed> {
    const budget = new Budget(options.limits, options.signal);
    return watcher.reading(async (history) => {
      const head = await watcher.readHead(history);
      if (after !== undefined) checkKept(after, history.bounds);
      const [commit] = after === undefined ? [] : await history.commits([after]);
      const position = after === undefined ? head : { commit: after, changes: commit ? sizeOf(commit) : 0 };
      budget.check();
      return new Feed(watcher, position, head.commit, about, options);
    }, budget);
  }

  next(): Promise<IteratorResult<FeedEvent, undefined>> {
    const read = this.#lastRead.then(() => this.#read());
    this.#lastRead = read.catch(this.#end);
    return read;
  }

  async return(): Promise<IteratorResult<FeedEvent, undefined>> {
    if (!this.#isEnded) this.#stopWatching();
    this.#isEnded = true;
    this.#events = [];
    this.options.signal?.removeEventListener('abort', this.#end);
    this.#wake?.();
    return { done: true, value: undefined };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #read(): Promise<IteratorResult<FeedEvent, undefined>> {
    const { watcher, options } = this;
    while (!this.#isEnded && !watcher.isClosed) {
      const reached = this.#events[this.#next]?.commit.number ?? this.position.commit;
      if (watcher.head.commit - Math.max(reached, this.openedAt) > options.limits.maxBacklog)
        throw limitExceeded('maxBacklog', options.limits.maxBacklog);
      if (this.#next < this.#events.length) return { value: this.#events[this.#next++] };
      // Each page has a new budget, which is never due for a pause, so other requests get their turn here.
      await (compare(this.position, watcher.head) >= 0 ? this.#headMoves() : nextTurn());
      if (!this.#isEnded && !watcher.isClosed) await this.#turnPage();
    }
    return this.return();
  }

  #headMoves(): Promise<void> {
    return new Promise((resolve) => {
      const stopListening = this.watcher.onMove(resolve);
      this.#wake = () => {
        stopListening();
        resolve();
      };
    });
  }

  async #turnPage(): Promise<void> {
    const { watcher, position, about, options } = this;
    try {
      const page = await (options.view ? this.#visiblePage() : watcher.pageAfter(position));
      const events = about && page.events.length > 0 ? await this.#eventsAbout(about, page) : page.events;
      if (!this.#isEnded) [this.#events, this.#next, this.position] = [events, 0, page.end];
    } catch (error) {
      if (this.#isEnded) return;
      if (!isOutage(error)) throw error;
      await sleep(RETRY_MS, undefined, { ref: false });
    }
  }

  /** Through a view each commit is judged by itself, as a later one may have hidden what it changed. */
  #eventsAbout(node: Term, { events }: LogPage): Promise<FeedEvent[]> {
    if (!this.options.view)
      return this.watcher.reading((history) => eventsAbout(node, events, history), this.#newBudget());
    return this.#viewing(async (history) => {
      const found: FeedEvent[] = [];
      for (const own of groupBy(events, ({ commit }) => commit.number).values())
        found.push(...(await eventsAbout(node, own, history)));
      return found;
    });
  }

  /** The next page through the subscriber's view. Its commits count only the changes that the subscriber sees. */
  async #visiblePage(): Promise<LogPage> {
    const { position } = this;
    const { events, end } = await this.#viewing((history) => readPage(history, position));
    const counted: FeedEvent[] = [];
    for (const [commit, own] of groupBy(events, (event) => event.commit)) {
      const isWholeHere =
        (commit.number > position.commit || position.changes === 0) &&
        (commit.number < end.commit || end.changes === sizeOf(commit));
      const shown = isWholeHere
        ? { ...commit, ...countChanges(own.map(({ change }) => change)) }
        : await this.#count(commit);
      for (const event of own) counted.push({ ...event, commit: shown });
    }
    return { events: counted, end };
  }

  async #count(commit: Commit): Promise<Commit> {
    const size = sizeOf(commit);
    if (this.#counted?.commit.number === commit.number && this.#counted.size === size) return this.#counted.commit;
    let counts = NO_COUNTS;
    for (let start = 0; start < size && !this.#isEnded; start += CHANGES_PER_COUNT) {
      const changes = await this.#viewing((history) => history.changes(commit, start, start + CHANGES_PER_COUNT));
      counts = addCounts(counts, countChanges(changes));
    }
    this.#counted = { size, commit: { ...commit, ...counts } };
    return this.#counted.commit;
  }

  #viewing<T>(work: (history: History) => Promise<T>): Promise<T> {
    const budget = this.#newBudget();
    return this.watcher.reading(work, budget, (graph) => (this.options.view as FeedView)(graph, budget, this.openedAt));
  }

  #newBudget(): Budget {
    return new Budget(this.options.limits, this.options.signal);
  }
}

async function eventsAbout(node: Term, events: readonly FeedEvent[], history: History): Promise<FeedEvent[]> {
  const [changes] = await history.about([node], {
    after: events[0].commit.number - 1,
    latest: events[events.length - 1].commit.number,
  });
  const wanted = new Set(changes.map(({ commit, statement }) => `${commit} ${statement.id}`));
  return events.filter(({ change }) => wanted.has(`${change.commit} ${change.statement.id}`));
}
