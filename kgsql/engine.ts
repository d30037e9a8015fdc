import { Budget } from '../core/runtime/budget.js';
import { badInput, KgsqlError } from '../core/runtime/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../core/runtime/limits.js';
import type { GraphReader, Store } from '../storage/store.js';
import { Access, type ViewOptions } from './access/access.js';
import { NO_REMOTE } from './access/closed.js';
import { NestingCache } from './access/reading/nesting-cache.js';
import type { Caller } from './access/rules/rule.js';
import type {
  CommandOptions,
  Committed,
  Engine,
  EngineOptions,
  Reader,
  RequestOptions,
  Result,
  WriteOptions,
  Writer,
} from './api.js';
import { Commands } from './commands.js';
import { pastIsClosed, resolveAsOf } from './history/as-of.js';
import { checkedAuthorship } from './history/authorship.js';
import { Feed, type FeedStart, type FeedView } from './history/feed.js';
import { LogWatcher } from './history/log-watcher.js';
import { Planner } from './plan/planner.js';
import type { Outline } from './prepare.js';
import { type Services, SnapshotReader } from './reader.js';
import { NothingChanged, transact } from './transact.js';
import { pastOf } from './views/history/past.js';

export function createEngine(store: Store, options: EngineOptions = {}): Engine {
  return new StoreEngine(store, options);
}

class StoreEngine implements Engine {
  readonly limits: Limits;
  readonly #services: Services;
  readonly #watcher: LogWatcher;
  readonly #nesting = new NestingCache();

  constructor(
    readonly store: Store,
    private readonly options: EngineOptions,
  ) {
    this.limits = overriding(DEFAULT_LIMITS, options.limits);
    this.#services = { commands: new Commands(), planner: new Planner(), remote: options.remote };
    this.#watcher = new LogWatcher(store, this.limits);
  }

  async outline(text: string, options: CommandOptions & RequestOptions = {}): Promise<Outline> {
    return this.#services.commands.parse(text, options.dialect ?? 'kgsql', this.#budgetFor(options));
  }

  async execute(text: string, options: CommandOptions & RequestOptions = {}): Promise<Result> {
    const budget = this.#budgetFor(options);
    if ((await this.outline(text, { dialect: options.dialect, budget })).isUpdate) {
      const { value, commit, warnings } = await this.commit((writer) => writer.execute(text, options), {
        ...options,
        budget,
      });
      return { ...value, commit, warnings };
    }
    const reader = await this.read({ ...options, budget });
    try {
      return await reader.query(text, options);
    } finally {
      await reader.close();
    }
  }

  async read(
    options: RequestOptions & { readonly frozen?: boolean } = {},
  ): Promise<Reader & { close(): Promise<void> }> {
    const budget = this.#budgetFor(options);
    const { caller } = options;
    const seesPast = this.#seesPast(options);
    if (options.asOf !== undefined && !seesPast) throw pastIsClosed();
    const snapshot = await this.store.read(budget, { frozen: options.frozen ?? false });
    try {
      const asOf = options.asOf === undefined ? undefined : await resolveAsOf(options.asOf, snapshot.log);
      const viewOf = (present: GraphReader, own: Budget): GraphReader | Promise<GraphReader> => {
        if (caller) return this.#readableBy(caller, present, own, { asOf });
        return asOf === undefined ? present : pastOf(present, asOf, own);
      };
      const graph = await viewOf(snapshot, budget);
      const source = caller ? undefined : await this.options.federate?.(graph, budget);
      const services = this.#servicesFor(options, budget);
      const close = async (): Promise<void> => {
        await Promise.all([source?.close(), snapshot.close(), services.databases?.close()]);
      };
      const fork = async (own: Budget): Promise<GraphReader | undefined> => {
        const forked = snapshot.fork?.(own);
        return forked && viewOf(forked, own);
      };
      const reader = new SnapshotReader(graph, budget, services, {
        source,
        fork,
        seesPast,
        isRestricted: caller !== undefined,
      });
      return Object.assign(reader, { close });
    } catch (error) {
      await snapshot.close();
      throw error;
    }
  }

  async write<T>(work: (writer: Writer) => Promise<T>, options?: WriteOptions): Promise<T> {
    return (await this.commit(work, options)).value;
  }

  async commit<T>(work: (writer: Writer) => Promise<T>, options: WriteOptions = {}): Promise<Committed<T>> {
    if (this.options.readOnly) throw new KgsqlError('READ_ONLY', 'This graph is open for reading only.');
    if (options.readOnly) throw new KgsqlError('READ_ONLY', 'This request may only read.');
    if (options.asOf !== undefined) throw badInput('The past cannot be changed: only a query can run as of a commit.');
    const budget = this.#budgetFor(options);
    const { caller, continues, restores } = options;
    const authorship = checkedAuthorship(caller ? { ...options, author: caller.user } : options);
    const request = {
      budget,
      caller,
      isRestored: restores !== undefined,
      services: this.#servicesFor(options, budget),
    };
    const committed = await this.store
      .write(budget, (transaction) => transact(transaction, work, request), {
        ...authorship,
        continues,
        restores,
      })
      .catch((error: unknown): Committed<T> => {
        if (error instanceof NothingChanged) return error.outcome;
        throw error;
      });
    if (committed.commit) this.#watcher.wake();
    return committed;
  }

  async follow(start: FeedStart, options: RequestOptions = {}): Promise<Feed> {
    if (start.after !== undefined && !this.#seesPast(options)) throw pastIsClosed();
    const { caller, signal } = options;
    const view: FeedView | undefined =
      caller && ((graph, budget, followedSince) => this.#readableBy(caller, graph, budget, { followedSince }));
    return Feed.open(this.#watcher, start, { signal, view, limits: overriding(this.limits, options.limits) });
  }

  close(): Promise<void> {
    this.#watcher.close();
    return this.store.close();
  }

  async #readableBy(caller: Caller, graph: GraphReader, budget: Budget, options: ViewOptions): Promise<GraphReader> {
    const access = await Access.open(caller, graph, this.#services.planner, budget);
    return access.viewOf(graph, this.#nesting, options);
  }

  /** Rules cover this graph alone, so a caller under them reaches nothing outside it. */
  #servicesFor({ caller, usesSql, readOnly }: RequestOptions, budget: Budget): Services {
    if (caller) return { ...this.#services, remote: NO_REMOTE };
    const { databases } = this.options;
    const isAllowed = usesSql ?? !(readOnly || this.options.readOnly);
    return databases && isAllowed ? { ...this.#services, databases: databases(budget) } : this.#services;
  }

  /** Under rules, each statement of the past is judged. */
  #seesPast({ seesPast, readOnly, caller }: RequestOptions): boolean {
    if (caller) return true;
    return seesPast ?? !(readOnly || this.options.readOnly);
  }

  #budgetFor({ budget, limits, signal }: RequestOptions): Budget {
    return budget ?? new Budget(overriding(this.limits, limits), signal);
  }
}

function overriding(limits: Limits, overrides: Partial<Limits> | undefined): Limits {
  if (!overrides) return limits;
  return { ...limits, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}
