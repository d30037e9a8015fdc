import { Budget } from '../core/runtime/budget.js';
import { KgsqlError } from '../core/runtime/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../core/runtime/limits.js';
import type { GraphReader, Store } from '../storage/store.js';
import type { Change, CommandOptions, Engine, EngineOptions, Reader, RequestOptions, Result, Writer } from './api.js';
import { Commands } from './commands.js';
import { Planner } from './plan/planner.js';
import type { Outline } from './prepare.js';
import { type Services, SnapshotReader } from './reader.js';
import { Editor } from './update/editor.js';
import { TransactionWriter } from './writer.js';

export function createEngine(store: Store, options: EngineOptions = {}): Engine {
  return new StoreEngine(store, options);
}

class StoreEngine implements Engine {
  readonly limits: Limits;
  readonly #services: Services;
  readonly #listeners = new Set<(changes: readonly Change[]) => void>();

  constructor(
    readonly store: Store,
    private readonly options: EngineOptions,
  ) {
    this.limits = overriding(DEFAULT_LIMITS, options.limits);
    this.#services = { commands: new Commands(), planner: new Planner(), remote: options.remote };
  }

  async outline(text: string, options: CommandOptions & RequestOptions = {}): Promise<Outline> {
    return this.#services.commands.parse(text, options.dialect ?? 'kgsql', this.#budgetFor(options));
  }

  async execute(text: string, options: CommandOptions & RequestOptions = {}): Promise<Result> {
    const budget = this.#budgetFor(options);
    if ((await this.outline(text, { dialect: options.dialect, budget })).isUpdate) {
      return this.write((writer) => writer.execute(text, options), { ...options, budget });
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
    const snapshot = await this.store.read(budget, { frozen: options.frozen ?? false });
    try {
      const graph = options.view ? await options.view(snapshot, budget) : snapshot;
      const federated = await this.options.federate?.(graph, budget);
      const close = async (): Promise<void> => {
        await Promise.all([federated?.close(), snapshot.close()]);
      };
      const fork = async (own: Budget): Promise<GraphReader | undefined> => {
        const forked = snapshot.fork?.(own);
        return forked && options.view ? options.view(forked, own) : forked;
      };
      return Object.assign(new SnapshotReader(graph, budget, this.#services, federated, fork), { close });
    } catch (error) {
      await snapshot.close();
      throw error;
    }
  }

  async write<T>(work: (writer: Writer) => Promise<T>, options: RequestOptions = {}): Promise<T> {
    if (this.options.readOnly) throw new KgsqlError('READ_ONLY', 'This graph is open for reading only.');
    if (options.readOnly) throw new KgsqlError('READ_ONLY', 'This request may only read.');
    const budget = this.#budgetFor(options);
    let journal: Change[] | undefined;
    const result = await this.store.write(budget, async (transaction) => {
      journal = this.#listeners.size > 0 ? [] : undefined;
      const graph = options.view ? await options.view(transaction, budget) : transaction;
      return work(new TransactionWriter(graph, new Editor(transaction, budget, journal), this.#services));
    });
    if (journal?.length) for (const listener of this.#listeners) listener(journal);
    return result;
  }

  onCommit(listener: (changes: readonly Change[]) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  close(): Promise<void> {
    return this.store.close();
  }

  #budgetFor({ budget, limits, signal }: RequestOptions): Budget {
    return budget ?? new Budget(overriding(this.limits, limits), signal);
  }
}

function overriding(limits: Limits, overrides: Partial<Limits> | undefined): Limits {
  if (!overrides) return limits;
  return { ...limits, ...Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined)) };
}
