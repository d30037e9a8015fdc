import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FieldNode } from 'graphql';
import { toGraphqlError } from '../request/errors.js';
import type { Operation } from '../request/operation.js';
import type { Assembly, Level } from './assembly.js';

/** Past this cost, an executor that completed the response in one go would delay other requests. */
const LARGE_RESPONSE_COST = 10_000;
const TIME_SLICE_MS = 4;

type Columns = ReadonlyMap<string, readonly unknown[]>;

/** An object whose selected fields are already resolved. */
export class ResolvedObject {
  constructor(
    readonly typeName: string,
    private readonly columns: Columns | undefined,
    private readonly row: number,
  ) {}

  read(responseKey: string): unknown {
    return this.columns?.get(responseKey)?.[this.row];
  }
}

/** Builds values for another server's executor to walk. That executor serializes leaves and propagates nulls. */
export class HostAssembly implements Assembly {
  readonly #pacer = new Pacer();

  constructor(private readonly operation: Operation) {}

  leaves(values: readonly unknown[]): readonly unknown[] {
    return values;
  }

  objects({ typeNames, fields }: Level): ResolvedObject[] {
    const columns = new Map<string, Columns>();
    for (const [typeName, selected] of fields) {
      columns.set(typeName, new Map(selected.map(({ key, column }) => [key, column])));
    }
    return typeNames.map((typeName, row) => new ResolvedObject(typeName, columns.get(typeName), row));
  }

  list(items: readonly unknown[]): unknown {
    return this.operation.cost > LARGE_RESPONSE_COST ? this.#pacer.pace(items) : items;
  }

  /** An executor treats a value that is an `Error` as if the resolver had thrown it. */
  failure(error: Error, nodes: readonly FieldNode[]): unknown {
    return toGraphqlError(error, nodes);
  }

  finish(value: unknown): unknown {
    return value;
  }
}

/**
 * An executor completes values that are ready without ever yielding to the event loop. Here, once it has had its
 * slice of time, it gets the items of lists as promises, which are fulfilled one by one over later turns.
 */
class Pacer {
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
