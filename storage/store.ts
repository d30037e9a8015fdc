import type { Budget } from '../core/runtime/budget.js';
import type { Selector, Statement, StatementColumns } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { Column, TermId } from '../core/terms/term-id.js';
import type { ChangeSet } from './log/change-set.js';
import type { Commit, CommitLog, CommitOptions } from './log/commit-log.js';
import type { Source } from './source.js';
import type { StatementIndex } from './statement-index.js';
import type { TextMatches, WordIndex } from './words.js';

/** A durable, transactional home for statements. A failure of the disk or the network is `STORE_UNAVAILABLE`. */
export interface Store {
  readonly kind: 'embedded' | 'neo4j';
  /** How many statements an import should put in one transaction. */
  readonly transactionCapacity: number;

  /** The caller closes the snapshot. `frozen` asks for one unchanging state even where that holds writers up. */
  read(budget: Budget, options?: { readonly frozen?: boolean }): Promise<Snapshot>;

  /**
   * Runs `work` once, after every earlier writer of any process. The promise resolves when the changes are durable,
   * and if `work` throws there are none. The same transaction adds them to the commit log.
   */
  write<T>(budget: Budget, work: (transaction: Transaction) => Promise<T>, options?: CommitOptions): Promise<T>;

  /** Verifies the store's structures against each other, and describes each fault. */
  check(budget: Budget): Promise<CheckReport>;

  /** Waits for writes in progress. */
  close(): Promise<void>;
}

/**
 * All that a reader can ask of a graph. Methods that take a list answer it in one visit to the store, in the list's
 * order. Calls may overlap.
 */
export interface GraphReader extends Source, StatementIndex {
  readonly log: CommitLog;

  countStatements(selectors: readonly Selector[]): Promise<number[]>;

  /** Every statement, in constant memory. Those of one subject are adjacent, and among them those of one triple. */
  scan(): AsyncIterable<Statement[]>;

  /** Terms with a word that starts with `prefix`, one of `wordsOf`. Terms may repeat, and may be out of use by now. */
  findByWord(index: WordIndex, prefix: string): AsyncIterable<Column>;

  /** Present where the texts that `findByWord` gives can be read by length, without reading them all. */
  findTexts?(prefix: string): Promise<TextMatches>;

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

  /** The net effect of the transaction so far. */
  changes(): Promise<ChangeSet>;

  /**
   * Adds the changes to the log, and gives their commit, if there are any. Nothing may be applied afterwards. `write`
   * calls it unless `work` has.
   */
  record(): Promise<Commit | undefined>;

  /** `undefined` removes the setting. */
  set(section: SettingsSection, key: string, value: string | undefined): Promise<void>;
}

/**
 * Small facts that are no statements: the prefixes, how far each unfinished import has come, what each file added,
 * stamps that tell whether the shapes have changed, and whether the graph is plain RDF.
 */
export const SETTINGS_SECTIONS = ['prefixes', 'imports', 'sources', 'shapes', 'graph'] as const;
export type SettingsSection = (typeof SETTINGS_SECTIONS)[number];

export interface CheckReport {
  readonly statements: number;
  readonly faults: readonly string[];
}
