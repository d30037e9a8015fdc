import type { Budget } from '../../core/runtime/budget.js';
import { ABSENT, type NewStatement, type PackedStatements, SLOTS } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { QUICK_HASHES, quickHash } from '../text/quick-hash.js';
import { Spool } from './spool.js';

/** The source of statements whose origin is not recorded, such as those from standard input. */
export const NO_SOURCE = -1;

const WIDTH = SLOTS.length;
const ID = SLOTS.indexOf('id');
/** Larger chunks repeat fewer terms, but lose more than that to cache misses and garbage collection. */
const CHUNK_STATEMENTS = 2 ** 13;
/** Closes a chunk of long literals early. */
const CHUNK_CHARACTERS = 2 ** 24;
/** Higher than the index of any term in a chunk. */
const NO_INDEX = 0xffff;

/** Any number of statements, packed in chunks as they come. */
export class StatementSpool {
  #chunks = new Spool<StagedChunk>();
  #size = 0;
  #source = NO_SOURCE;
  #characters = 0;
  /** Emptied and not replaced: a discarded array in V8's old generation would keep its terms from being collected. */
  readonly #terms: Term[] = [];
  /** Where the latest term with each hash is. A term that is not found is listed again, which does no harm. */
  readonly #indexByHash = new Uint16Array(QUICK_HASHES).fill(NO_INDEX);
  readonly #indexes = new Int32Array(CHUNK_STATEMENTS * WIDTH);
  #filled = 0;
  #lastSubject: Term | undefined;
  #lastSubjectIndex = ABSENT;

  get size(): number {
    return this.#size;
  }

  /** Says which source the statements that are added from now on come from. */
  setSource(source: number): void {
    if (source !== this.#source) this.#closeChunk();
    this.#source = source;
  }

  addStaged({ subject, predicate, object, graph, id }: StagedStatement, source = this.#source): void {
    this.setSource(source);
    this.add(subject, predicate, object, graph, id);
  }

  add(subject: Term, predicate: Term, object: Term, graph: Term | null, id?: Term): void {
    if (this.#filled === CHUNK_STATEMENTS * WIDTH || this.#characters > CHUNK_CHARACTERS) this.#closeChunk();
    // Most files keep a subject's statements together, and comparing is cheaper than hashing.
    if (subject !== this.#lastSubject) {
      this.#lastSubject = subject;
      this.#lastSubjectIndex = this.#indexOf(subject);
    }
    this.#indexes[this.#filled++] = this.#lastSubjectIndex;
    this.#indexes[this.#filled++] = this.#indexOf(predicate);
    this.#indexes[this.#filled++] = this.#indexOf(object);
    this.#indexes[this.#filled++] = graph === null ? ABSENT : this.#indexOf(graph);
    this.#indexes[this.#filled++] = id === undefined ? ABSENT : this.#indexOf(id);
    this.#size++;
  }

  /** Empties the spool. */
  takeAll(): SpooledStatements {
    this.#closeChunk();
    const taken = { size: this.#size, chunks: this.#chunks.serialized() };
    this.#chunks.close();
    this.#size = 0;
    return taken;
  }

  addAll({ size, chunks }: SpooledStatements): void {
    this.#closeChunk();
    for (const chunk of chunks) this.#chunks.addSerialized(chunk);
    this.#size += size;
  }

  chunks(): Iterable<StagedChunk> {
    this.#closeChunk();
    return this.#chunks;
  }

  async forEach(budget: Budget, listener: (statement: StagedStatement, source: number) => void): Promise<void> {
    for (const chunk of this.chunks()) {
      for (const statement of unpack(chunk)) listener(statement, chunk.source);
      await budget.pause();
    }
  }

  async removeWhere(budget: Budget, isUnwanted: (statement: StagedStatement) => boolean): Promise<void> {
    this.#closeChunk();
    const old = this.#chunks;
    this.#chunks = new Spool();
    try {
      for (const chunk of old) {
        const verdicts = unpack(chunk).map(isUnwanted);
        const indexes = chunk.indexes.filter((_, position) => !verdicts[Math.floor(position / WIDTH)]);
        this.#size -= sizeOf(chunk) - indexes.length / WIDTH;
        if (indexes.length > 0) this.#chunks.add({ ...chunk, indexes });
        await budget.pause();
      }
    } finally {
      old.close();
    }
  }

  close(): void {
    this.#chunks.close();
  }

  #indexOf(term: Term): number {
    const hash = quickHash(term);
    const latest = this.#indexByHash[hash];
    if (latest !== NO_INDEX && this.#terms[latest] === term) return latest;
    this.#indexByHash[hash] = this.#terms.length;
    this.#characters += term.length;
    return this.#terms.push(term) - 1;
  }

  #closeChunk(): void {
    if (this.#filled === 0) return;
    this.#chunks.add({ terms: this.#terms, indexes: this.#indexes.subarray(0, this.#filled), source: this.#source });
    this.#terms.length = 0;
    this.#indexByHash.fill(NO_INDEX);
    this.#characters = 0;
    this.#filled = 0;
    this.#lastSubject = undefined;
  }
}

/** The contents of a spool, in a form that can pass between threads. */
export interface SpooledStatements {
  readonly size: number;
  readonly chunks: readonly Uint8Array[];
}

export interface StagedChunk extends PackedStatements {
  /** The number of the source that all its statements come from. */
  readonly source: number;
}

export interface StagedStatement extends NewStatement {
  readonly graph: Term | null;
}

export function sizeOf(chunk: PackedStatements): number {
  return chunk.indexes.length / WIDTH;
}

export function sliceOf(chunk: StagedChunk, start: number, end: number): StagedChunk {
  return { ...chunk, indexes: chunk.indexes.subarray(start * WIDTH, end * WIDTH) };
}

/** The statements of a staged chunk either all have ids, or none has. */
export function idsOf({ terms, indexes }: StagedChunk): Term[] | undefined {
  if (indexes[ID] === ABSENT) return undefined;
  return Array.from({ length: indexes.length / WIDTH }, (_, row) => terms[indexes[row * WIDTH + ID]]);
}

export function unpack({ terms, indexes }: PackedStatements): StagedStatement[] {
  const statements: StagedStatement[] = [];
  for (let at = 0; at < indexes.length; at += WIDTH) {
    statements.push({
      subject: terms[indexes[at]],
      predicate: terms[indexes[at + 1]],
      object: terms[indexes[at + 2]],
      graph: indexes[at + 3] === ABSENT ? null : terms[indexes[at + 3]],
      id: indexes[at + 4] === ABSENT ? undefined : terms[indexes[at + 4]],
    });
  }
  return statements;
}
