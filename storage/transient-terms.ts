import type { Budget } from './budget.js';
import type { Term } from './term.js';
import {
  inlineIntegerId,
  inlineIntegerTerm,
  makeId,
  serialOf,
  Tag,
  type TermId,
  type TermTable,
  tagFor,
  tagOf,
} from './term-id.js';

const BYTES_PER_ENTRY = 80;

/** Numbers terms as they are met, for one request. The serials are negative, to stay clear of a store's own. */
export class TransientTerms implements TermTable {
  readonly #ids = new Map<Term, TermId>();
  readonly #terms: Term[] = [];

  constructor(private readonly budget: Budget) {}

  idOf(term: Term): TermId {
    return this.#ids.get(term) ?? inlineIntegerId(term) ?? this.#add(term);
  }

  termOf(id: TermId): Term {
    return tagOf(id) === Tag.integer ? inlineIntegerTerm(id) : this.#terms[-serialOf(id) - 1];
  }

  #add(term: Term): TermId {
    this.budget.reserve(BYTES_PER_ENTRY + term.length);
    const id = makeId(-this.#terms.push(term), tagFor(term));
    this.#ids.set(term, id);
    return id;
  }
}
