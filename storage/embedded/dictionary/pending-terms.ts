import { datatypeOf, isLiteral, type Term } from '../../../core/terms/term.js';
import { makeId, type TermId, tagFor } from '../../../core/terms/term-id.js';
import type { CommittedVersion } from '../read/committed-version.js';
import { ByteStrings, NOT_FOUND } from './byte-strings.js';
import { encodeTerm } from './term-hash.js';

/** The terms that uncommitted changes have interned: the new ones, and the stored ones, which are looked up only once. */
export class PendingTerms {
  readonly #interned = new ByteStrings();
  readonly #ids: TermId[] = [];
  /** Which of the interned terms are new, in the order of their serial numbers. */
  readonly #added: number[] = [];
  /** Of the new literals that `hasDatatype` has looked at so far. */
  readonly #datatypes = new Set<Term>();
  #firstUnexamined: number;

  constructor(
    private readonly base: CommittedVersion,
    private readonly onAdd: (term: Term) => void,
  ) {
    this.#firstUnexamined = base.state.nextTerm;
  }

  get nextTerm(): number {
    return this.base.state.nextTerm + this.#added.length;
  }

  idOf(term: Term): TermId | undefined {
    // UTF-8 would turn half a surrogate pair into another character.
    if (this.#interned.size === 0 || !term.isWellFormed()) return undefined;
    const number = this.#interned.numberOf(encodeTerm(term, this.base.seed));
    return number === NOT_FOUND ? undefined : this.#ids[number];
  }

  intern(term: Term): TermId {
    const key = encodeTerm(term, this.base.seed);
    const known = this.#interned.numberOf(key);
    if (known !== NOT_FOUND) return this.#ids[known];
    const stored = this.base.readTermId(term, key.hash);
    const id = stored ?? makeId(this.nextTerm, tagFor(term));
    const number = this.#interned.add(key);
    this.#ids.push(id);
    if (stored !== undefined) return id;
    this.#added.push(number);
    this.onAdd(term);
    return id;
  }

  /** A new term. */
  termAt(serial: number): Term {
    return this.#interned.bytesOf(this.#added[serial - this.base.state.nextTerm]).toString() as Term;
  }

  /** Whether a new literal has the datatype. */
  hasDatatype(datatype: Term): boolean {
    while (this.#firstUnexamined < this.nextTerm) {
      const term = this.termAt(this.#firstUnexamined++);
      if (isLiteral(term)) this.#datatypes.add(datatypeOf(term));
    }
    return this.#datatypes.has(datatype);
  }

  /** Forgets the terms from this serial number on. */
  rollBack(nextTerm: number): void {
    if (nextTerm === this.nextTerm) return;
    const kept = nextTerm - this.base.state.nextTerm;
    this.#ids.length = this.#added[kept];
    this.#added.length = kept;
    this.#interned.truncate(this.#ids.length);
    this.#datatypes.clear();
    this.#firstUnexamined = this.base.state.nextTerm;
  }
}
