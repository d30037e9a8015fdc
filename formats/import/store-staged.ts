import { KgsqlError } from '../../core/runtime/errors.js';
import type { Engine, RequestOptions, Writer } from '../../kgsql/api.js';
import { stampShapes } from '../../kgsql/shapes/stored-shapes.js';
import { SHAPES_GRAPH } from '../../kgsql/shapes/vocabulary.js';
import type { Ledger } from '../reimport/ledger.js';
import { lookUp } from '../reimport/look-up.js';
import { type StagedChunk, sizeOf, sliceOf, unpack } from '../staging/statement-spool.js';

interface Statements {
  readonly size: number;
  chunks(): Iterable<StagedChunk>;
}

/** The statements to write, those with ids first, and the stored ones to remove before that. */
export interface ImportChanges extends Statements {
  readonly prefixes: ReadonlyMap<string, string>;
  readonly removals?: Statements;
}

export interface StoreCounts {
  readonly inserted: number;
  /** Statements that had the id of a different, imported one, which took their place. */
  readonly replaced: number;
  readonly removed: number;
  /** How many statements an interrupted run of the same import had stored. */
  readonly resumedAfter: number;
}

interface StoreJob {
  /** The same for each run of the same import. */
  readonly key: string;
  /** How far the earlier runs came. It is not set for a difference, which each run works out anew. */
  readonly resumedAfter: number | undefined;
  readonly ledger: Ledger;
  readonly request: RequestOptions;
  readonly onProgress: (stored: number, total: number) => void;
  readonly onWarning?: ((message: string) => void) | undefined;
}

/**
 * Stores the changes in as few transactions as the store allows. Each but the last records how far it came. They make
 * one commit, unless somebody else's comes between two of them. Under shapes there is just one transaction: a part of
 * an import need not conform, and neither a reader nor a crash may meet a store that does not.
 */
export async function storeStaged(engine: Engine, changes: ImportChanges, job: StoreJob): Promise<StoreCounts> {
  const { key, resumedAfter = 0, ledger, request, onProgress } = job;
  const removalCount = changes.removals?.size ?? 0;
  const total = removalCount + changes.size;
  const removals = new StatementCursor(changes.removals?.chunks() ?? [], (position) => onProgress(position, total));
  const statements = new StatementCursor(changes.chunks(), (position) => onProgress(removalCount + position, total));
  const statementsAgain = new StatementCursor(changes.chunks());
  const counts = { inserted: 0, replaced: 0, removed: 0, resumedAfter };
  const bringsShapes = total > engine.store.transactionCapacity && mentionsShapes(changes);
  let stored = resumedAfter;
  let continues: number | undefined;
  try {
    do {
      const storePart = async (writer: Writer): Promise<number> => {
        const limit = stored + engine.store.transactionCapacity;
        const end = total <= limit || bringsShapes || (await stampShapes(writer)) ? total : limit;
        const written = [stored - removalCount, end - removalCount] as const;
        if (stored === 0) await writer.adoptPrefixes(changes.prefixes);
        await noteProgress(writer, key, end < total && job.resumedAfter !== undefined ? end : undefined);
        counts.removed += await remove(writer, removals.between(stored, Math.min(end, removalCount)));
        const { inserted, updated } = await ledger.insert(
          writer,
          statements.between(...written),
          statementsAgain.between(...written),
        );
        counts.inserted += inserted;
        counts.replaced += updated;
        await ledger.save(writer, end === total);
        return end;
      };
      const { value: end, commit, warnings } = await engine.commit(storePart, { ...request, continues });
      for (const warning of warnings) job.onWarning?.(warning);
      continues = commit?.number ?? continues;
      stored = end;
    } while (stored < total);
  } catch (error) {
    throw withProgress(error, stored, total);
  }
  return counts;
}

function mentionsShapes(statements: Statements): boolean {
  for (const { terms } of statements.chunks()) if (terms.includes(SHAPES_GRAPH)) return true;
  return false;
}

export async function noteProgress(writer: Writer, key: string, stored: number | undefined): Promise<void> {
  if (stored !== undefined || (await writer.snapshot.settings('imports')).has(key))
    await writer.set('imports', key, stored?.toString());
}

/** Somebody may have deleted some of the statements in the meantime. */
async function remove(writer: Writer, chunks: Iterable<StagedChunk>): Promise<number> {
  let removed = 0;
  for (const chunk of chunks) {
    const found = await lookUp(writer, unpack(chunk), ['id']);
    removed += (await writer.delete(found.flat().map(({ id }) => id))).deleted;
  }
  return removed;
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

/** Hands out the statements in order, cutting a chunk where a transaction ends. */
class StatementCursor {
  readonly #chunks: Iterator<StagedChunk>;
  #rest: StagedChunk | undefined;
  #position = 0;

  constructor(
    chunks: Iterable<StagedChunk>,
    private readonly onProgress?: (position: number) => void,
  ) {
    this.#chunks = chunks[Symbol.iterator]();
  }

  /** It only moves forward, and only once the result is read. */
  *between(start: number, end: number): Iterable<StagedChunk> {
    while (this.#position < Math.min(start, end)) this.#take(Math.min(start, end));
    while (this.#position < end) {
      this.onProgress?.(this.#position);
      yield this.#take(end);
    }
  }

  #take(end: number): StagedChunk {
    const chunk: StagedChunk = this.#rest ?? this.#chunks.next().value;
    const size = Math.min(sizeOf(chunk), end - this.#position);
    this.#rest = size < sizeOf(chunk) ? sliceOf(chunk, size, sizeOf(chunk)) : undefined;
    this.#position += size;
    return sliceOf(chunk, 0, size);
  }
}
