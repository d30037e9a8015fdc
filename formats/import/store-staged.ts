import { KgsqlError } from '../../core/runtime/errors.js';
import type { PackedStatements } from '../../core/terms/statement.js';
import type { Engine, RequestOptions, Writer } from '../../kgsql/api.js';
import type { Staging } from '../staging/staging.js';
import { sizeOf, sliceOf } from '../staging/statement-spool.js';

export interface StoreCounts {
  readonly inserted: number;
  /** Statements that had the id of a different, imported one, which took their place. */
  readonly replaced: number;
  /** How many statements an interrupted run of the same import had stored. */
  readonly resumedAfter: number;
}

interface StoreJob {
  /** The same for each run of the same import. */
  readonly key: string;
  /** How far the earlier runs came. */
  readonly resumedAfter: number;
  readonly request: RequestOptions;
  readonly onProgress: (stored: number) => void;
}

/** Stores the statements in as few transactions as the store allows. Each but the last records how far it came. */
export async function storeStaged(engine: Engine, staging: Staging, job: StoreJob): Promise<StoreCounts> {
  const { key, resumedAfter, request, onProgress } = job;
  const statements = new StatementCursor(staging.chunks(), onProgress);
  statements.skip(resumedAfter);
  let stored = resumedAfter;
  let inserted = 0;
  let replaced = 0;
  try {
    do {
      const end = Math.min(stored + engine.store.transactionCapacity, staging.size);
      const counts = await engine.write(async (writer) => {
        if (stored === 0) await addPrefixes(writer, staging.prefixes);
        if (stored > 0 || end < staging.size)
          await writer.set('imports', key, end < staging.size ? `${end}` : undefined);
        return writer.insertPacked(statements.upTo(end));
      }, request);
      stored = end;
      inserted += counts.inserted;
      replaced += counts.updated;
    } while (stored < staging.size);
  } catch (error) {
    throw withProgress(error, stored, staging.size);
  }
  return { inserted, replaced, resumedAfter };
}

/** Says what an import that failed has left in the store. */
export function withProgress(error: unknown, stored: number, total?: number): unknown {
  if (!(error instanceof KgsqlError)) return error;
  const count = `${stored.toLocaleString('en')} of ${total?.toLocaleString('en')} statements were stored`;
  // A commit whose answer was lost may have gone through.
  const doubt = total !== undefined && error.code === 'STORE_UNAVAILABLE' ? ' for certain' : '';
  const outcome =
    stored === 0 && !doubt
      ? 'Nothing was imported.'
      : `${count}${doubt}. Run the same command again to finish the import, with no duplicates.`;
  return new KgsqlError(
    error.code,
    `${error.message} ${outcome}`,
    { ...error.details, stored },
    { cause: error.cause },
  );
}

/** A stored prefix is never changed. */
export async function addPrefixes(writer: Writer, prefixes: ReadonlyMap<string, string>): Promise<void> {
  const stored = await writer.prefixes();
  for (const [name, namespace] of prefixes) if (!stored.has(name)) await writer.set('prefixes', name, namespace);
}

/** Hands out the statements in order, cutting a chunk where a transaction ends. */
class StatementCursor {
  readonly #chunks: Iterator<PackedStatements>;
  #rest: PackedStatements | undefined;
  #position = 0;

  constructor(
    chunks: Iterable<PackedStatements>,
    private readonly onProgress: (position: number) => void,
  ) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  skip(count: number): void {
    while (this.#position < count) this.#take(count);
  }

  *upTo(end: number): Iterable<PackedStatements> {
    while (this.#position < end) {
      this.onProgress(this.#position);
      yield this.#take(end);
    }
  }

  #take(end: number): PackedStatements {
    const chunk: PackedStatements = this.#rest ?? this.#chunks.next().value;
    const size = Math.min(sizeOf(chunk), end - this.#position);
    this.#rest = size < sizeOf(chunk) ? sliceOf(chunk, size, sizeOf(chunk)) : undefined;
    this.#position += size;
    return sliceOf(chunk, 0, size);
  }
}
