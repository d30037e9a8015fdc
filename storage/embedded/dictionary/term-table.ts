import type { Budget } from '../../../core/runtime/budget.js';
import type { DictionaryCaches } from '../../../core/terms/dictionary-caches.js';
import { iri, type Term } from '../../../core/terms/term.js';
import {
  inlineIntegerId,
  makeId,
  serialOf,
  Tag,
  type TermId,
  type TermTable,
  tagOf,
} from '../../../core/terms/term-id.js';
import { TransientTerms } from '../../../core/terms/transient-terms.js';
import type { Version } from '../read/version.js';

const SERIAL = /^(0|[1-9][0-9]{0,13})$/;

export class EmbeddedTerms implements TermTable {
  readonly dictionary: DictionaryCaches | undefined;
  readonly #unstored: TransientTerms;
  readonly #namespace: string;

  constructor(
    private readonly version: Version,
    budget: Budget,
  ) {
    this.dictionary = version.dictionaryCaches;
    this.#unstored = new TransientTerms(budget);
    this.#namespace = version.state.namespace;
  }

  idOf(term: Term): TermId {
    return this.storedIdOf(term) ?? this.#unstored.idOf(term);
  }

  /** The id that the store has for the term, or would give it without a dictionary entry. */
  storedIdOf(term: Term): TermId | undefined {
    return this.inlineIdOf(term) ?? this.version.findTerm(term);
  }

  /** The id of a term that is encoded in the id itself: a minted IRI or a small integer. */
  inlineIdOf(term: Term): TermId | undefined {
    if (term.startsWith(this.#namespace)) {
      const serial = term.slice(this.#namespace.length);
      if (SERIAL.test(serial)) return makeId(Number(serial), Tag.minted);
    }
    return inlineIntegerId(term);
  }

  termOf(id: TermId): Term {
    const tag = tagOf(id);
    if (tag === Tag.minted) return iri(this.#namespace + serialOf(id));
    return id < 0 || tag === Tag.integer ? this.#unstored.termOf(id) : this.version.termAt(serialOf(id));
  }
}
