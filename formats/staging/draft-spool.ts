import type { Budget } from '../../storage/budget.js';
import { ABSENT, type Draft, type PackedDrafts, SLOTS } from '../../storage/statement.js';
import type { Term } from '../../storage/term.js';
import { Spool } from './spool.js';

const WIDTH = SLOTS.length;
/** Larger chunks repeat fewer terms, but lose more than that to cache misses and garbage collection. */
const CHUNK_DRAFTS = 2 ** 13;
/** Closes a chunk of long literals early. */
const CHUNK_CHARACTERS = 2 ** 24;

/** Any number of drafts, packed in chunks as they come. */
export class DraftSpool {
  #chunks = new Spool<PackedDrafts>();
  #size = 0;
  #indexOfTerm = new Map<Term, number>();
  #characters = 0;
  #indexes: number[] = [];
  #lastSubject: Term | undefined;
  #lastSubjectIndex = ABSENT;

  get size(): number {
    return this.#size;
  }

  add(subject: Term, predicate: Term, object: Term, graph: Term | null, id?: Term): void {
    if (this.#indexes.length === CHUNK_DRAFTS * WIDTH || this.#characters > CHUNK_CHARACTERS) this.#closeChunk();
    // Most files keep a subject's statements together, and comparing is cheaper than hashing.
    if (subject !== this.#lastSubject) {
      this.#lastSubject = subject;
      this.#lastSubjectIndex = this.#indexOf(subject);
    }
    this.#indexes.push(
      this.#lastSubjectIndex,
      this.#indexOf(predicate),
      this.#indexOf(object),
      graph === null ? ABSENT : this.#indexOf(graph),
      id === undefined ? ABSENT : this.#indexOf(id),
    );
    this.#size++;
  }

  chunks(): Iterable<PackedDrafts> {
    this.#closeChunk();
    return this.#chunks;
  }

  async forEach(budget: Budget, visit: (draft: StagedDraft) => void): Promise<void> {
    for (const chunk of this.chunks()) {
      for (const draft of unpack(chunk)) visit(draft);
      await budget.pause();
    }
  }

  async removeWhere(budget: Budget, isUnwanted: (draft: StagedDraft) => boolean): Promise<void> {
    this.#closeChunk();
    const old = this.#chunks;
    this.#chunks = new Spool();
    try {
      for (const chunk of old) {
        const verdicts = unpack(chunk).map(isUnwanted);
        const indexes = chunk.indexes.filter((_, position) => !verdicts[Math.floor(position / WIDTH)]);
        this.#size -= sizeOf(chunk) - indexes.length / WIDTH;
        this.#chunks.add({ terms: chunk.terms, indexes });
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
    let index = this.#indexOfTerm.get(term);
    if (index === undefined) {
      index = this.#indexOfTerm.size;
      this.#indexOfTerm.set(term, index);
      this.#characters += term.length;
    }
    return index;
  }

  #closeChunk(): void {
    if (this.#indexes.length === 0) return;
    this.#chunks.add({ terms: [...this.#indexOfTerm.keys()], indexes: Int32Array.from(this.#indexes) });
    this.#indexOfTerm = new Map();
    this.#characters = 0;
    this.#indexes = [];
    this.#lastSubject = undefined;
  }
}

export interface StagedDraft extends Draft {
  readonly graph: Term | null;
}

export function sizeOf(chunk: PackedDrafts): number {
  return chunk.indexes.length / WIDTH;
}

export function sliceOf({ terms, indexes }: PackedDrafts, start: number, end: number): PackedDrafts {
  return { terms, indexes: indexes.subarray(start * WIDTH, end * WIDTH) };
}

export function unpack({ terms, indexes }: PackedDrafts): StagedDraft[] {
  const drafts: StagedDraft[] = [];
  for (let at = 0; at < indexes.length; at += WIDTH) {
    drafts.push({
      subject: terms[indexes[at]],
      predicate: terms[indexes[at + 1]],
      object: terms[indexes[at + 2]],
      graph: indexes[at + 3] === ABSENT ? null : terms[indexes[at + 3]],
      id: indexes[at + 4] === ABSENT ? undefined : terms[indexes[at + 4]],
    });
  }
  return drafts;
}
