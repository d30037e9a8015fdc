import { LRUCache } from 'lru-cache';
import { Budget } from '../../core/runtime/budget.js';
import { hasCode } from '../../core/runtime/errors.js';
import type { Limits } from '../../core/runtime/limits.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type Commit, sizeOf } from '../../storage/log/commit-log.js';
import type { GraphReader, Store } from '../../storage/store.js';
import { checkKept } from './as-of.js';
import { History, type PlacedChange } from './history.js';

/** How soon a commit by another process is noticed. */
const POLL_MS = 50;
const CHANGES_PER_PAGE = 1000;
const COMMITS_PER_PAGE = 100;
const CACHED_PAGES = 32;

/** A place in the log: the first `changes` of a commit, and all before it. An import's commit can still grow. */
export interface LogPosition {
  readonly commit: number;
  readonly changes: number;
}

export interface FeedEvent {
  readonly change: PlacedChange;
  readonly commit: Commit;
  /** The statements that the commit deleted along with this change, which the store can no longer tell. */
  readonly deleted: ReadonlyMap<Term, Statement>;
}

export interface LogPage {
  readonly events: readonly FeedEvent[];
  readonly end: LogPosition;
}

/** Watches the end of the log for all the feeds of an engine, which so share their polls and their pages. */
export class LogWatcher {
  /** The end of the log when it was last read. */
  head: LogPosition = { commit: 0, changes: 0 };
  readonly #waiting = new Set<() => void>();
  readonly #pages = new LRUCache<string, Promise<LogPage>>({ max: CACHED_PAGES });
  #timer: NodeJS.Timeout | undefined;
  #polling: Promise<void> | undefined;
  #isStale = false;
  #isClosed = false;
  #watchers = 0;

  constructor(
    private readonly store: Store,
    private readonly limits: Limits,
  ) {}

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Keeps `head` fresh until the returned function is called. */
  watch(): () => void {
    if (this.#watchers++ === 0) this.#timer = setInterval(() => this.wake(), POLL_MS).unref();
    return () => {
      if (--this.#watchers > 0) return;
      clearInterval(this.#timer);
      this.#pages.clear();
    };
  }

  /** Looks for new commits now. */
  wake(): void {
    if (this.#watchers === 0 || this.#isClosed) return;
    this.#isStale = true;
    this.#polling ??= this.#poll();
  }

  /** Calls back once, when `head` moves or the engine closes, unless the returned function is called first. */
  onMove(listener: () => void): () => void {
    this.#waiting.add(listener);
    return () => void this.#waiting.delete(listener);
  }

  /** Reads the end of the log, and notes it as `head`. */
  async readHead(history: History): Promise<LogPosition> {
    const { latest } = history.bounds;
    const [commit] = await history.commits([latest]);
    const head = { commit: latest, changes: commit ? sizeOf(commit) : 0 };
    const order = compare(head, this.head);
    if (order === 0) return head;
    // The store went back to a backup, so the same numbers may now name other commits.
    if (order < 0) this.#pages.clear();
    this.head = head;
    this.#notify();
    return head;
  }

  /** The changes that follow a position. Feeds that keep up all ask for the same page. */
  pageAfter(position: LogPosition): Promise<LogPage> {
    const key = [position.commit, position.changes, this.head.commit, this.head.changes].join();
    const page = this.#pages.get(key) ?? this.reading((history) => readPage(history, position));
    this.#pages.set(key, page);
    page.catch(() => this.#pages.delete(key));
    return page;
  }

  /** Each step of a feed is a request of its own, with its own snapshot, timeout and memory. */
  async reading<T>(
    work: (history: History) => Promise<T>,
    budget = new Budget(this.limits),
    view?: (graph: GraphReader) => Promise<GraphReader>,
  ): Promise<T> {
    const snapshot = await this.store.read(budget);
    try {
      return await work(await History.open(view ? await view(snapshot) : snapshot, budget));
    } finally {
      await snapshot.close();
    }
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
    this.#notify();
  }

  async #poll(): Promise<void> {
    while (this.#isStale && !this.#isClosed) {
      this.#isStale = false;
      // A feed outlives an outage, and catches up afterwards. Any other failure is for its own reads to report.
      await this.reading((history) => this.readHead(history)).catch(
        (error: unknown) => isOutage(error) || this.#notify(),
      );
    }
    this.#polling = undefined;
  }

  #notify(): void {
    const listeners = [...this.#waiting];
    this.#waiting.clear();
    for (const listener of listeners) listener();
  }
}

export function compare(a: LogPosition, b: LogPosition): number {
  return a.commit - b.commit || a.changes - b.changes;
}

export function isOutage(error: unknown): boolean {
  return hasCode(error, 'STORE_UNAVAILABLE');
}

export async function readPage(history: History, position: LogPosition): Promise<LogPage> {
  const { latest } = history.bounds;
  // A compaction may have overtaken the feed, or the store may have gone back to a backup.
  checkKept(position.commit, history.bounds);
  const first = Math.max(position.commit, 1);
  const length = Math.min(COMMITS_PER_PAGE, latest + 1 - first);
  const commits = await history.commits(Array.from({ length }, (_, step) => first + step));
  const events: FeedEvent[] = [];
  let [end, room] = [position, CHANGES_PER_PAGE];
  for (const commit of commits) {
    if (!commit || room === 0) break;
    const start = commit.number === position.commit ? position.changes : 0;
    const changes = Math.min(sizeOf(commit), start + room);
    const part = changes > start ? await history.changes(commit, start, changes) : [];
    const deleted = await history.deletedWith(commit, part);
    for (const change of part) events.push({ change, commit, deleted });
    room -= changes - start;
    end = { commit: commit.number, changes };
  }
  return { events, end };
}
