import type { Engine, Reader, RequestOptions } from '../kgsql/api.js';
import { Budget } from '../storage/budget.js';
import { type Limits, limitExceeded } from '../storage/limits.js';

type OpenReader = Awaited<ReturnType<Engine['read']>>;

/** The options that a server put in its context, if it did. */
export function requestOptionsOf(context: unknown): RequestOptions {
  return (context as { kgsql?: RequestOptions } | null | undefined)?.kgsql ?? {};
}

export function limitsOf(engine: Engine, { limits }: RequestOptions): Limits {
  return limits ? { ...engine.limits, ...limits } : engine.limits;
}

/** What the root fields of one query, one mutation or one subscription event share. */
export class Operation {
  readonly budget: Budget;
  readonly options: RequestOptions;
  #cost = 0;
  #lastField: Promise<unknown> | undefined;
  #reader: Promise<OpenReader> | undefined;

  constructor(
    readonly engine: Engine,
    options: RequestOptions,
  ) {
    this.budget = new Budget(limitsOf(engine, options), options.signal);
    this.options = { ...options, budget: this.budget };
  }

  get cost(): number {
    return this.#cost;
  }

  /** Counts fields of the response as they are made. */
  charge(fields: number): void {
    this.#cost += fields;
    const { maxCost } = this.budget.limits;
    if (this.#cost > maxCost) throw limitExceeded('maxCost', maxCost);
  }

  reader(): Promise<Reader> {
    this.#reader ??= this.engine.read(this.options);
    return this.#reader;
  }

  /**
   * The snapshot opens on first use and closes when no root field is running. A query's fields run together, and so
   * share it. A mutation's take turns, and so each opens its own, after its commit.
   */
  runRootField<Value>(work: () => Promise<Value>): Promise<Value> {
    const earlier = this.#lastField;
    // Yoga's executor writes the keys of a response in the order in which their fields finish.
    const field: Promise<Value> = work().finally(async () => {
      await earlier?.catch(() => undefined);
      if (this.#lastField === field) await this.#closeReader();
    });
    this.#lastField = field;
    return field;
  }

  async #closeReader(): Promise<void> {
    const opening = this.#reader;
    this.#reader = undefined;
    // A failure to open has been reported by the field that met it.
    const reader = await opening?.catch(() => undefined);
    await reader?.close();
  }
}
