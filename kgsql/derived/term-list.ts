import { RowTable } from '../../core/columns/row-table.js';
import type { Budget } from '../../core/runtime/budget.js';
import type { Term } from '../../core/terms/term.js';
import type { Column, TermId, TermTable } from '../../core/terms/term-id.js';

const BYTES_PER_ID = 32;
const BYTES_PER_TERM = 80;

/** Different terms, numbered from 0, in a form that outlives a request. Each call brings its request's term table. */
export interface TermList {
  readonly size: number;
  readonly bytes: number;
  termAt(number: number, terms: TermTable): Term;
  idAt(number: number, terms: TermTable): TermId;
  /** The term's number, or -1. */
  numberOf(id: TermId, terms: TermTable): number;
}

/** Keeps the ids where the store's ids are stable, and otherwise the terms. No id may be there twice. */
export async function termListOf(ids: Column, terms: TermTable, budget: Budget): Promise<TermList> {
  return terms.dictionary ? listOfIds(ids, budget) : listOfTerms(ids, terms, budget);
}

async function listOfIds(ids: Column, budget: Budget): Promise<TermList> {
  budget.reserve(ids.length * BYTES_PER_ID);
  const table = new RowTable(1).expect(ids.length);
  await budget.inChunks(ids.length, (start, end) => table.addAll([ids.subarray(start, end)], end - start));
  return new IdList(ids.slice(), table);
}

async function listOfTerms(ids: Column, terms: TermTable, budget: Budget): Promise<TermList> {
  budget.reserve(ids.length * BYTES_PER_TERM);
  const list = new TextList();
  await budget.inChunks(ids.length, (start, end) => {
    for (let row = start; row < end; row++) list.add(terms.termOf(ids[row]));
  });
  return list;
}

class IdList implements TermList {
  constructor(
    private readonly ids: Column,
    private readonly numbers: RowTable,
  ) {}

  get size(): number {
    return this.ids.length;
  }

  get bytes(): number {
    return this.size * BYTES_PER_ID;
  }

  termAt(number: number, terms: TermTable): Term {
    return terms.termOf(this.ids[number]);
  }

  idAt(number: number): TermId {
    return this.ids[number];
  }

  numberOf(id: TermId): number {
    return this.numbers.findId(id);
  }
}

class TextList implements TermList {
  bytes = 0;
  readonly #terms: Term[] = [];
  readonly #numbers = new Map<Term, number>();

  get size(): number {
    return this.#terms.length;
  }

  add(term: Term): void {
    this.#numbers.set(term, this.#terms.push(term) - 1);
    this.bytes += bytesOfTerm(term);
  }

  termAt(number: number): Term {
    return this.#terms[number];
  }

  idAt(number: number, terms: TermTable): TermId {
    return terms.idOf(this.#terms[number]);
  }

  numberOf(id: TermId, terms: TermTable): number {
    return this.#numbers.get(terms.termOf(id)) ?? -1;
  }
}

/** What it takes to keep a term, with its entry in a table. */
export function bytesOfTerm(term: Term | undefined): number {
  return BYTES_PER_TERM + (term === undefined ? 0 : Buffer.byteLength(term));
}
