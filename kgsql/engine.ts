import { Budget } from '../core/runtime/budget.js';
import { badInput, KgsqlError } from '../core/runtime/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../core/runtime/limits.js';
import type { GraphReader, Store, Transaction } from '../storage/store.js';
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
import type { CommitCheck } from './commit-checks.js';
import { pastIsClosed, resolveAsOf } from './history/as-of.js';
import { checkedAuthorship } from './history/authorship.js';
import { Feed, type FeedStart } from './history/feed.js';
import { LogWatcher } from './history/log-watcher.js';
import { Planner } from './plan/planner.js';
import type { Outline } from './prepare.js';
import { type Services, SnapshotReader } from './reader.js';
import { enforceShapes } from './shapes/enforce/enforce-shapes.js';
import { Editor } from './update/editor.js';
import { pastOf } from './views/history/past.js';
import type { View } from './views/view.js';
import { TransactionWriter } from './writer.js';

const COMMIT_CHECKS: readonly CommitCheck[] = [enforceShapes];

export function createEngine(store: Store, options: EngineOptions = {}): Engine {
  return new StoreEngine(store, options);
}

class StoreEngine implements Engine {
  readonly limits: Limits;
  readonly #services: Services;
  readonly #watcher: LogWatcher;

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
    const seesPast = this.#seesPast(options);
    if (options.asOf !== undefined && !seesPast) throw pastIsClosed();
    const snapshot = await this.store.read(budget, { frozen: options.frozen ?? false });
    try {
      const commit = options.asOf === undefined ? undefined : await resolveAsOf(options.asOf, snapshot.log);
      const view: View = async (present, own) => {
        const graph = commit === undefined ? present : await pastOf(present, commit, own);
        return options.view ? options.view(graph, own) : graph;
      };
      const graph = commit === undefined && !options.view ? snapshot : await view(snapshot, budget);
      const source = await this.options.federate?.(graph, budget);
      const services = this.#servicesFor(options, budget);
      const close = async (): Promise<void> => {
        await Promise.all([source?.close(), snapshot.close(), services.databases?.close()]);
      };
      const fork = async (own: Budget): Promise<GraphReader | undefined> => {
        const forked = snapshot.fork?.(own);
        return forked && view(forked, own);
      };
      return Object.assign(new SnapshotReader(graph, budget, services, { source, fork, seesPast }), { close });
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
    const { continues, restores } = options;
    const transact = async (transaction: Transaction): Promise<Committed<T>> => {
      const graph = options.view ? await options.view(transaction, budget) : transaction;
      const editor = new Editor(transaction, budget);
      const services = this.#servicesFor(options, budget);
      let value: T;
      try {
        value = await work(new TransactionWriter(graph, editor, services));
      } finally {
        await services.databases?.close();
      }
      const changes = await transaction.changes();
      if (changes.length > 0) {
        const writer = new TransactionWriter(transaction, editor, this.#services);
        for (const check of COMMIT_CHECKS) await check({ writer, changes, isRestored: restores !== undefined });
      }
      return { value, commit: await transaction.record(), warnings: editor.warnings.list() };
    };
    const committed = await this.store.write(budget, transact, { ...checkedAuthorship(options), continues, restores });
    if (committed.commit) this.#watcher.wake();
    return committed;
  }

  async follow(start: FeedStart, options: RequestOptions = {}): Promise<Feed> {
    if (start.after !== undefined && !this.#seesPast(options)) throw pastIsClosed();
    return Feed.open(this.#watcher, start, { ...options, limits: overriding(this.limits, options.limits) });
  }

  close(): Promise<void> {
    this.#watcher.close();
    return this.store.close();
  }

  #servicesFor({ usesSql, readOnly }: RequestOptions, budget: Budget): Services {
    const { databases } = this.options;
    const isAllowed = usesSql ?? !(readOnly || this.options.readOnly);
    return databases && isAllowed ? { ...this.#services, databases: databases(budget) } : this.#services;
  }

  #seesPast({ seesPast, readOnly }: RequestOptions): boolean {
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
