import { badInput } from '../../core/runtime/errors.js';
import type { Term } from '../../core/terms/term.js';
import type { Writer } from '../../kgsql/api.js';
import type { Counts } from '../../storage/log/commit-log.js';
import { idsOf, type StagedChunk, sizeOf, unpack } from '../staging/statement-spool.js';
import { IdListWriter, IdSet, splitId } from './id-lists.js';
import { CONTENT, lookUp } from './look-up.js';
import { type ImportSource, readSourceRecords, type SourceRecords, writeSourceRecord } from './sources.js';

/** What `--replace` starts each source's new record from. */
export interface Replacement {
  /** By source, the ids of the statements that stay as they are. */
  readonly kept: readonly (readonly string[])[];
  readonly isRelabelled: boolean;
}

/**
 * Records which statements each source of an import stands for, in the transactions that store them.
 *
 * A source stands for the statements that it added, and for those that it shares with another source. A statement that
 * somebody had added by other means is in no record, so no `--replace` removes it. Each transaction appends to the
 * records. The last one of a replacement rewrites them, so an interrupted one can simply be run again.
 */
export class Ledger {
  readonly #writers: readonly IdListWriter[];
  /** By source, the segments that this run has appended. */
  readonly #appended: readonly string[][];
  readonly #ownIds: (IdSet | undefined)[] = [];
  #importedIds: IdSet | undefined;
  /** The ids that this run's earlier transactions minted, as the first and last number of each prefix. */
  readonly #minted: [prefix: string, first: number, end: number][] = [];

  constructor(
    private readonly sources: readonly ImportSource[],
    /** Of all sources, from before this run. */
    private readonly records: SourceRecords,
    private readonly replacement?: Replacement,
  ) {
    this.#writers = sources.map(() => new IdListWriter());
    this.#appended = sources.map(() => []);
  }

  /** Inserts the chunks and notes their ids. `again` gives the same chunks, and is read only if that is needed. */
  async insert(writer: Writer, chunks: Iterable<StagedChunk>, again: Iterable<StagedChunk>): Promise<Counts> {
    const plain: { source: number; size: number }[] = [];
    // The store mints in order, so the ids of the new statements lie between two that are minted around them.
    const [prefix, before] = splitId(writer.mint());
    const counts = await writer.insertPacked(this.#noting(chunks, plain));
    const [, end] = splitId(writer.mint());
    let next = before + 1;
    this.#minted.push([prefix, next, end]);

    if (plain.reduce((sum, { size }) => sum + size, 0) === end - next) {
      for (const { source, size } of plain) {
        this.#writers[source]?.addRun(prefix, next, size);
        next += size;
      }
    } else if (this.#isAlone(plain)) {
      this.#writers[plain[0].source]?.addRun(prefix, next, end - next);
    } else {
      for (const chunk of again) if (!idsOf(chunk)) await this.#lookUpIds(writer, chunk);
    }
    return counts;
  }

  /** Ends each transaction. */
  async save(writer: Writer, isLast: boolean): Promise<void> {
    const current = await readSourceRecords(writer);
    for (const [index, { key, name, digest, folder }] of this.sources.entries()) {
      const record = current.get(key);
      const expected = [...(this.records.get(key)?.ids ?? []), ...this.#appended[index]];
      if (this.replacement && `${record?.ids ?? []}` !== `${expected}`)
        throw badInput(`Another import of ${name} ran at the same time.`);
      const added = this.#writers[index].take();
      this.#appended[index].push(...added);
      if (!isLast && added.length === 0) continue;

      const replacement = isLast ? this.replacement : undefined;
      const ids = replacement
        ? [...replacement.kept[index], ...this.#appended[index]]
        : [...(record?.ids ?? []), ...added];
      const isRelabelled = replacement?.isRelabelled ?? (record?.digest === digest && record?.isRelabelled);
      const next = digest && { digest: isLast ? digest : (record?.digest ?? digest), folder: folder ?? record?.folder };
      await writeSourceRecord(writer, key, next ? { ...next, isRelabelled, ids } : undefined);
    }
  }

  *#noting(chunks: Iterable<StagedChunk>, plain: { source: number; size: number }[]): Iterable<StagedChunk> {
    for (const chunk of chunks) {
      const ids = idsOf(chunk);
      if (ids) for (const id of ids) this.#note(chunk.source, id);
      else plain.push({ source: chunk.source, size: sizeOf(chunk) });
      yield chunk;
    }
  }

  /** Whether the statements are of one source, which can share none with another. */
  #isAlone([{ source }, ...others]: readonly { source: number }[]): boolean {
    if (others.some((other) => other.source !== source)) return false;
    const key = this.sources[source]?.key;
    return key === undefined || (this.sources.length === 1 && [...this.records.keys()].every((other) => other === key));
  }

  async #lookUpIds(writer: Writer, chunk: StagedChunk): Promise<void> {
    for (const statements of await lookUp(writer, unpack(chunk), CONTENT)) {
      const imported = statements.find(({ id }) => this.#isImported(id));
      if (imported) this.#note(chunk.source, imported.id);
    }
    if (writer.budget.shouldPause()) await writer.budget.pause();
  }

  #isImported(id: Term): boolean {
    const [prefix, serial] = splitId(id);
    if (this.#minted.findLast(([known, first, end]) => known === prefix && serial >= first && serial < end))
      return true;
    this.#importedIds ??= new IdSet([...this.records.values()].flatMap(({ ids }) => ids));
    return this.#importedIds.has(id);
  }

  /** An id that the record has, and will keep, is not listed again. */
  #note(source: number, id: Term): void {
    const record = this.replacement ? undefined : this.records.get(this.sources[source]?.key);
    if (record) this.#ownIds[source] ??= new IdSet(record.ids);
    if (!this.#ownIds[source]?.has(id)) this.#writers[source]?.add(id);
  }
}
