import type { Budget } from '../runtime/budget.js';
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
/** A `Map` blocks the event loop while it rehashes, so the terms past this many are spread over several. */
const MAX_IN_FIRST_MAP = 2 ** 16;
const SHARD_BITS = 6;
const SAMPLED_CHARACTERS = 128;

/** Gives ids to terms that are not in the store, for one request. Their serials are negative, unlike a store's. */
export class TransientTerms implements TermTable {
  readonly #ids = new Map<Term, TermId>();
  readonly #shards: Map<Term, TermId>[] = [];
  readonly #terms: Term[] = [];

  constructor(private readonly budget: Budget) {}

  idOf(term: Term): TermId {
    return this.#ids.get(term) ?? inlineIntegerId(term) ?? this.#findOrAdd(term);
  }

  termOf(id: TermId): Term {
    return tagOf(id) === Tag.integer ? inlineIntegerTerm(id) : this.#terms[-serialOf(id) - 1];
  }

  #findOrAdd(term: Term): TermId {
    const ids = this.#ids.size < MAX_IN_FIRST_MAP ? this.#ids : this.#shardFor(term);
    const known = ids === this.#ids ? undefined : ids.get(term);
    if (known !== undefined) return known;
    this.budget.reserve(BYTES_PER_ENTRY + Buffer.byteLength(term));
    const id = makeId(-this.#terms.push(term), tagFor(term));
    ids.set(term, id);
    return id;
  }

  #shardFor(term: Term): Map<Term, TermId> {
    const stride = Math.ceil(term.length / SAMPLED_CHARACTERS);
    let hash = 0;
    for (let at = term.length - 1; at >= 0; at -= stride) hash = Math.imul(hash + term.charCodeAt(at), 0x9e3779b1);
    const shard = hash >>> (32 - SHARD_BITS);
    this.#shards[shard] ??= new Map();
    return this.#shards[shard];
  }
}
