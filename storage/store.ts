import type { Budget } from '../core/runtime/budget.js';
import type { Selector, Statement, StatementColumns } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { Column, TermId } from '../core/terms/term-id.js';
import type { Source } from './source.js';
import type { WordIndex } from './words.js';

/** A durable, transactional home for statements. A failure of the disk or the network is `STORE_UNAVAILABLE`. */
export interface Store {
  readonly kind: 'embedded' | 'neo4j';
  /** How many statements an import should put in one transaction. */
  readonly transactionCapacity: number;

  /** The caller closes the snapshot. `frozen` asks for one unchanging state even where that holds writers up. */
  read(budget: Budget, options?: { readonly frozen?: boolean }): Promise<Snapshot>;

  /**
   * Runs `work` once, after every earlier writer of any process. The promise resolves when the changes are durable,
   * and if `work` throws there are none.
   */
  write<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>): Promise<T>;

  /** Verifies the store's structures against each other, and describes each fault. */
  check(budget: Budget): Promise<CheckReport>;

  /** Waits for writes in progress. */
  close(): Promise<void>;
}

/**
 * All that a reader can ask of a graph. Methods that take a list answer it in one visit to the store, in the list's
 * order. Calls may overlap.
 */
export interface GraphReader extends Source {
  /** Pages in an order of the store's choosing, by key: a late page costs what the first does. */
  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]>;

  /** Pages of the different terms that fill a slot, also by key. */
  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]>;

  countStatements(selectors: readonly Selector[]): Promise<number[]>;

  /** Every statement, in constant memory. Those of one subject are adjacent, and among them those of one triple. */
  scan(): AsyncIterable<Statement[]>;

  /** Terms with a word that starts with `prefix`, one of `wordsOf`. Terms may repeat, and may be out of use by now. */
  findByWord(index: WordIndex, prefix: string): AsyncIterable<Column>;

  settings(section: SettingsSection): Promise<ReadonlyMap<string, string>>;
}

export interface Snapshot extends GraphReader {
  /**
   * The same graph with a new term table, which counts against `budget` and can be dropped before the snapshot closes.
   * Present where a term table grows with every term that is read.
   */
  fork?(budget: Budget): GraphReader;

  close(): Promise<void>;
}

/** Reads see the transaction's own writes. */
export interface Transaction extends GraphReader {
  /** The id to write a term under. From then on `terms.idOf` gives that id too. */
  intern(term: Term): TermId;

  /** A statement id that no store has used or will use again. */
  mint(): TermId;

  /**
   * Removes statements, given whole and as stored, then adds others, whose ids must be free by then.
   * A statement changes in place by standing in both.
   */
  apply(removed: StatementColumns, added: StatementColumns): Promise<void>;

  /** `undefined` removes the setting. */
  set(section: SettingsSection, key: string, value: string | undefined): Promise<void>;
}

/** Small facts that are no statements: the prefixes, how far each unfinished import has come, and what each file added. */
export type SettingsSection = 'prefixes' | 'imports' | 'sources';

interface PageRequest {
  readonly limit: number;
  /** Reads in the reverse order, at the same cost: from the end, or from the row that precedes `after`. */
  readonly descending?: boolean | undefined;
}

export interface StatementPageRequest extends PageRequest {
  readonly selector: Selector;
  /** A cursor from an earlier page of the same selector; anything else is `BAD_INPUT`. */
  readonly after?: string | undefined;
}

export interface PagedStatement {
  readonly statement: Statement;
  /** Stays valid whatever is written later. */
  readonly cursor: string;
}

export type TermListing =
  | { readonly kind: 'subjects' }
  | { readonly kind: 'predicates' }
  | { readonly kind: 'objects' }
  | { readonly kind: 'subjectsOf'; readonly predicate: Term; readonly object: Term }
  | { readonly kind: 'objectsOf'; readonly predicate: Term };

export interface TermPageRequest extends PageRequest {
  readonly listing: TermListing;
  /** The last term of the page before. */
  readonly after?: Term | undefined;
}

export interface CheckReport {
  readonly statements: number;
  readonly faults: readonly string[];
}
