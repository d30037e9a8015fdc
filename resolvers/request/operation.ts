import { Budget } from '../../core/runtime/budget.js';
import { type Limits, limitExceeded } from '../../core/runtime/limits.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
import type { AsOf } from '../../kgsql/history/as-of.js';
import type { Violation } from '../../kgsql/shapes/violations.js';
import { costOfInput } from './inputs.js';

type OpenReader = Awaited<ReturnType<Engine['read']>>;

/** The options that a server put in its context, if it did. */
export function requestOptionsOf(context: unknown): RequestOptions {
  return (context as { kgsql?: RequestOptions } | null | undefined)?.kgsql ?? {};
}

/** Marks the context of a server that can write a `RawJsonList`. It is a symbol, so no other context has it by chance. */
export const RAW_JSON_LISTS = Symbol('raw JSON lists');

export function operationIn(context: unknown, engine: Engine, asOf?: AsOf): Operation {
  const options = requestOptionsOf(context);
  return new Operation(engine, asOf === undefined ? options : { ...options, asOf }, RAW_JSON_LISTS in Object(context));
}

export function limitsOf(engine: Engine, { limits }: RequestOptions): Limits {
  return limits ? { ...engine.limits, ...limits } : engine.limits;
}

/** What the root fields of one query, one mutation or one subscription event share. */
export class Operation {
  readonly budget: Budget;
  readonly options: RequestOptions;
  /** The error that the remaining fields of a mutation get, once one has failed. */
  skipReason: Error | undefined;
  /** Each typed mutation adds one, which tells the field of its input that caused a violation of the shapes. */
  readonly fieldFinders: ((violation: Violation) => string | undefined)[] = [];
  #cost = 0;
  #lastField: Promise<unknown> = Promise.resolve();
  #reader: Promise<OpenReader> | undefined;

  constructor(
    readonly engine: Engine,
    options: RequestOptions,
    /** Whether the server can write a `RawJsonList`. */
    readonly takesRawJsonLists = false,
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
    this.#checkCost();
  }

  /** Throws once the operation has run out of time or cost, or has been cancelled. */
  check(): void {
    this.budget.check();
    this.#checkCost();
  }

  /** A large variable is read anew by each field that uses it. */
  chargeArguments(args: object): void {
    this.charge(costOfInput(args, this.budget.limits));
  }

  reader(): Promise<Reader> {
    this.#reader ??= this.engine.read(this.options);
    return this.#reader;
  }

  /**
   * Root fields run one at a time, in order, so that thousands of them do not block other requests.
   * The snapshot opens on first use and closes when no field is waiting. An executor starts all the fields of a query
   * at once, so they share it; it starts those of a mutation one by one, so each opens its own, after its commit.
   */
  runRootField<Value>(work: () => Promise<Value>): Promise<Value> {
    const run = async (): Promise<Value> => {
      try {
        this.budget.check();
        if (this.budget.shouldPause()) await this.budget.pause();
        return await work();
      } finally {
        if (this.#lastField === field) await this.#closeReader();
      }
    };
    const field = this.#lastField.then(run, run);
    this.#lastField = field;
    return field;
  }

  #checkCost(): void {
    const { maxCost } = this.budget.limits;
    if (this.#cost > maxCost) throw limitExceeded('maxCost', maxCost);
  }

  async #closeReader(): Promise<void> {
    const opening = this.#reader;
    this.#reader = undefined;
    // If opening failed, the field that needed the reader has already reported it.
    const reader = await opening?.catch(() => undefined);
    await reader?.close();
  }
}
