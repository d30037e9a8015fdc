import type { Term } from '../../../core/terms/term.js';
import { type Column, makeId, type TermId, tagFor } from '../../../core/terms/term-id.js';
import type { SettingsSection } from '../../store.js';
import { indexedWords, type WordIndex } from '../../words.js';
import { decodePage, encodePage, KEY_WIDTH, MAX_ROWS, type Page } from '../btree/page.js';
import type { PageWriter } from '../btree/tree-writer.js';
import { PendingTerms } from '../dictionary/pending-terms.js';
import type { CommittedVersion } from '../read/committed-version.js';
import type { State, Version } from '../read/version.js';
import { SharedBytes } from './shared-bytes.js';

/** New pages beyond this many are kept encoded, which takes a quarter of the memory. */
const MAX_DECODED_PAGES = 4096;

/** A position in a pending state's changes, to roll back to or to commit up to. */
export interface Savepoint {
  readonly state: State;
  readonly retired: number;
  readonly settings: ReadonlyMap<SettingsSection, ReadonlyMap<string, string>>;
}

/** What happened between two savepoints. */
export interface Changes {
  readonly from: Savepoint;
  readonly to: Savepoint;
  /** New pages and terms take the next numbers after `from.state`. */
  readonly pages: readonly (Page | Buffer)[];
  readonly terms: TermList;
  readonly retired: readonly number[];
}

export interface TermList {
  readonly count: number;
  at(index: number): Term;
}

/** Is told of each new term at once, so that a large commit can start indexing early. */
export interface TermListener {
  addTerm(term: Term): void;
  /** A hint, which may turn out wrong. */
  expectNoMoreTerms(): void;
}

/** Uncommitted changes, in memory, laid over a committed version. Its lists only grow, so a savepoint is their lengths. */
export class PendingState implements Version, PageWriter {
  roots: State['roots'];
  log: State['log'];
  nextMinted: number;
  listener: TermListener | undefined;
  readonly #pages: (Page | Buffer)[] = [];
  readonly #encoded = new SharedBytes();
  readonly #retiredLeaf = new Float64Array(MAX_ROWS * KEY_WIDTH);
  readonly #retired: number[] = [];
  readonly #terms: PendingTerms;
  #settings: Savepoint['settings'] = new Map();

  constructor(readonly base: CommittedVersion) {
    this.roots = base.state.roots;
    this.log = base.state.log;
    this.nextMinted = base.state.nextMinted;
    this.#terms = new PendingTerms(base, (term) => this.listener?.addTerm(term));
  }

  get state(): State {
    const { namespace, firstBucketedTerm, nextPage } = this.base.state;
    return {
      namespace,
      nextMinted: this.nextMinted,
      nextTerm: this.#terms.nextTerm,
      firstBucketedTerm,
      nextPage: nextPage + this.#pages.length,
      roots: this.roots,
      log: this.log,
    };
  }

  page(number: number): Page {
    const index = number - this.base.state.nextPage;
    if (index < 0) return this.base.page(number);
    const page = this.#pages[index];
    return Buffer.isBuffer(page) ? decodePage(page) : page;
  }

  addPage(page: Page): number {
    const isKeptDecoded = this.#pages.length < MAX_DECODED_PAGES;
    const count = this.#pages.push(
      isKeptDecoded
        ? { isLeaf: page.isLeaf, cells: page.cells.slice() }
        : encodePage(page, (length) => this.#encoded.allocate(length)),
    );
    return this.base.state.nextPage + count - 1;
  }

  retirePage(number: number): Page {
    this.#retired.push(number);
    if (number >= this.base.state.nextPage) return this.page(number);
    const { pageCache } = this.base.database;
    const page = pageCache.get(number) ?? this.base.readPage(number, this.#retiredLeaf);
    // A large write frees the replaced pages' memory now, and does not wait for its commit.
    if (this.#pages.length >= MAX_DECODED_PAGES) pageCache.delete(number);
    return page;
  }

  findTerm(term: Term): TermId | undefined {
    return this.#terms.idOf(term) ?? this.base.findTerm(term);
  }

  termAt(serial: number): Term {
    return serial < this.base.state.nextTerm ? this.base.termAt(serial) : this.#terms.termAt(serial);
  }

  /** The term's id in the dictionary, which it is added to if need be. */
  intern(term: Term): TermId {
    return this.#terms.intern(term);
  }

  hasDatatype(datatype: Term): boolean {
    return this.base.hasDatatype(datatype) || this.#terms.hasDatatype(datatype);
  }

  *termsWithWord(index: WordIndex, prefix: string): Generator<Column> {
    yield* this.base.termsWithWord(index, prefix);
    for (let serial = this.base.state.nextTerm; serial < this.#terms.nextTerm; serial++) {
      const term = this.#terms.termAt(serial);
      const indexed = indexedWords(term);
      if (indexed?.index === index && indexed.words.some((word) => word.startsWith(prefix)))
        yield Float64Array.of(makeId(serial, tagFor(term)));
    }
  }

  settings(section: SettingsSection): ReadonlyMap<string, string> {
    return this.#settings.get(section) ?? this.base.settings(section);
  }

  set(section: SettingsSection, key: string, value: string | undefined): void {
    const entries = new Map(this.settings(section));
    if (value === undefined) entries.delete(key);
    else entries.set(key, value);
    this.#settings = new Map(this.#settings).set(section, entries);
  }

  savepoint(): Savepoint {
    return { state: this.state, retired: this.#retired.length, settings: this.#settings };
  }

  /** Minted ids are not taken back, as the caller may have seen them. */
  rollBack({ state, retired, settings }: Savepoint): void {
    this.roots = state.roots;
    this.log = state.log;
    this.#pages.length = state.nextPage - this.base.state.nextPage;
    this.#retired.length = retired;
    this.#settings = settings;
    this.#terms.rollBack(state.nextTerm);
  }

  changes(from: Savepoint, to: Savepoint): Changes {
    const { nextPage } = this.base.state;
    const firstTerm = from.state.nextTerm;
    return {
      from,
      to,
      pages: this.#pages.slice(from.state.nextPage - nextPage, to.state.nextPage - nextPage),
      terms: { count: to.state.nextTerm - firstTerm, at: (index) => this.#terms.termAt(firstTerm + index) },
      retired: this.#retired.slice(from.retired, to.retired),
    };
  }
}
