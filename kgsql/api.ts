import type { Budget } from '../core/runtime/budget.js';
import type { Limits } from '../core/runtime/limits.js';
import type { NewStatement, PackedStatements, Statement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { Column, TermTable } from '../core/terms/term-id.js';
import type { Authorship, Commit, CommitOptions, Counts } from '../storage/log/commit-log.js';
import type { Source } from '../storage/source.js';
import type { GraphReader, SettingsSection, Store } from '../storage/store.js';
import type { Caller } from './access/rules/rule.js';
import type { Algebra } from './algebra/algebra.js';
import type { Dataset, Operation } from './algebra/command.js';
import type { Databases } from './databases.js';
import type { Dialect } from './dialect.js';
import type { AsOf } from './history/as-of.js';
import type { Feed, FeedStart } from './history/feed.js';
import type { History } from './history/history.js';
import type { Outline } from './prepare.js';
import type { Remote } from './remote.js';

export type Entailment = 'none' | 'rdfs';

export interface EngineOptions {
  readonly limits?: Partial<Limits> | undefined;
  /** Every write fails with `READ_ONLY`. */
  readonly readOnly?: boolean | undefined;
  /** Without it, SERVICE, LOAD and `xpath` reach nothing. */
  readonly remote?: Remote | undefined;
  /** Gives a request the databases that `sql` may read. The engine closes them when the request ends. */
  readonly databases?: ((budget: Budget) => Databases) | undefined;
  /** Adds the read-only sources that queries see as one graph with the local one. Updates do not see them. */
  readonly federate?:
    | ((local: GraphReader, budget: Budget) => Promise<Source & { close(): Promise<void> }>)
    | undefined;
}

/** The one way to a store, for every route. */
export interface Engine {
  readonly store: Store;
  readonly limits: Limits;

  /** What kind of command the text is. Throws if it does not parse. */
  outline(text: string, options?: Pick<CommandOptions, 'dialect'> & RequestOptions): Promise<Outline>;

  /** Runs any command by itself, and collects its result. */
  execute(text: string, options?: CommandOptions & RequestOptions): Promise<Result>;

  /** Opens one snapshot, which the caller closes. */
  read(options?: RequestOptions & { readonly frozen?: boolean }): Promise<Reader & { close(): Promise<void> }>;

  /** Runs `work` as one transaction. */
  write<T>(work: (writer: Writer) => Promise<T>, options?: WriteOptions): Promise<T>;

  /** As `write`, and also gives the commit, if any statement changed. */
  commit<T>(work: (writer: Writer) => Promise<T>, options?: WriteOptions): Promise<Committed<T>>;

  /** The changes of each later commit, by any process, in order. It has found its place once the promise resolves. */
  follow(start: FeedStart, options?: RequestOptions): Promise<Feed>;

  /** Closes the store too. */
  close(): Promise<void>;
}

export interface RequestOptions extends Authorship {
  readonly signal?: AbortSignal | undefined;
  /** In place of the engine's, for this request. */
  readonly limits?: Partial<Limits> | undefined;
  /** In place of `signal` and `limits`, where several calls make up one request. */
  readonly budget?: Budget | undefined;
  /** The caller may not write: an update fails with `READ_ONLY`. */
  readonly readOnly?: boolean | undefined;
  /** Whether the caller may read the log and the past. By default, those who may write can. */
  readonly seesPast?: boolean | undefined;
  /** Whether the caller may use `sql`. By default, those who may write can. */
  readonly usesSql?: boolean | undefined;
  /** Holds the request to this caller's rules. Without one, it may do anything. */
  readonly caller?: Caller | undefined;
  /** Reads the graph as it was. Federated sources have no past, and are read as they are. */
  readonly asOf?: AsOf | undefined;
}

export type WriteOptions = RequestOptions & CommitOptions;

export interface Committed<T> {
  readonly value: T;
  readonly commit: Commit | undefined;
  /** Those of the writer, and those that the checks of the commit added. */
  readonly warnings: readonly string[];
}

export interface EvaluationOptions {
  readonly dialect?: Dialect | undefined;
  readonly entailment?: Entailment | undefined;
  /** Leaves the federated sources out. */
  readonly localOnly?: boolean | undefined;
  /** In place of the command's own FROM or USING. */
  readonly dataset?: Dataset | undefined;
}

export interface CommandOptions extends EvaluationOptions {
  readonly parameters?: ReadonlyMap<string, Term> | undefined;
  readonly baseIri?: string | undefined;
  /** Count rows and time each operator, for `plan`. */
  readonly explain?: boolean | undefined;
}

export interface Reader {
  readonly snapshot: GraphReader;
  readonly budget: Budget;

  /** The store's prefixes, without the standard ones. */
  prefixes(): Promise<ReadonlyMap<string, string>>;

  /** Starts a query whose rows stream while the reader is open. An update fails with `READ_ONLY`. */
  stream(text: string, options?: CommandOptions): Promise<Answer>;

  /** Runs a query and collects its result. An update fails with `READ_ONLY`. */
  query(text: string, options?: CommandOptions): Promise<Result>;

  /** Evaluates algebra, and collects the given variables. */
  select(where: Algebra, variables: readonly string[], options?: EvaluationOptions): Promise<Row[]>;

  /** As `select`, but streams the rows. Their ids are those of `snapshot.terms`, so it sees only the local graph. */
  batches(where: Algebra, variables: readonly string[]): AsyncIterable<RowBatch>;

  /** The commit log. It is `FORBIDDEN` to a caller who may not read the past. */
  history(): Promise<History>;

  /** A reader of the same local graph. All the memory that its queries take counts against `budget`. */
  fork(budget: Budget): Promise<Reader>;
}

export interface Writer extends Reader {
  /** Runs any command. */
  execute(text: string, options?: CommandOptions): Promise<Result>;

  perform(operation: Operation): Promise<Outcome>;

  mint(): Term;

  /** Writes the statements with an id first, then the others. Two different ones with one id are `BAD_INPUT`. */
  insert(statements: readonly NewStatement[]): Promise<Outcome>;

  /** As `insert`, for millions. A statement without a graph goes to the default graph. */
  insertPacked(chunks: AsyncIterable<PackedStatements> | Iterable<PackedStatements>): Promise<Counts>;

  /** A term that is no statement's id is `BAD_INPUT`. The outcome lists the deleted statements. */
  delete(ids: readonly Term[], options?: { readonly cascade?: boolean }): Promise<Outcome>;

  /** Undoes a commit. It is `CONFLICT` if a later one changed one of its statements, or annotated one that it added. */
  revert(commit: number): Promise<Counts>;

  /** Replays changes from a backup just as they are, with none of the side effects of `insert` and `delete`. */
  restore(changes: Iterable<RestoredChanges>): Promise<Counts>;

  warn(message: string): void;

  /** What the transaction has done so far that may be a mistake, such as storing an invalid date. */
  warnings(): readonly string[];

  set(section: SettingsSection, key: string, value: string | undefined): Promise<void>;

  /** Stores those of the prefixes that the store lacks, unless the caller is under rules. */
  adoptPrefixes(prefixes: Iterable<readonly [name: string, namespace: string]>): Promise<void>;
}

export interface RestoredChanges {
  readonly deleted: readonly Term[];
  /** New statements, and those that replace the one with their id. They follow the deletions. */
  readonly written: readonly Statement[];
}

/** Terms in the order of the selected variables; `undefined` is unbound. */
export type Row = readonly (Term | undefined)[];

/** Rows not yet decoded: a column for each selected variable, `UNBOUND` where it has no value. */
export interface RowBatch {
  readonly size: number;
  readonly columns: readonly Column[];
}

export type Answer = (
  | {
      readonly kind: 'rows';
      readonly variables: readonly string[];
      readonly batches: AsyncIterable<RowBatch>;
      readonly terms: TermTable;
    }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'statements'; readonly batches: AsyncIterable<Statement[]> }
) & {
  /** With `explain`, complete once the batches have been read. */
  plan(): PlanNode | undefined;
};

export interface Outcome extends Counts {
  /** The statements that were inserted or updated. */
  readonly statements: readonly Statement[];
}

export interface Result extends Outcome {
  readonly kind: 'rows' | 'boolean' | 'statements' | 'update';
  readonly variables: readonly string[];
  readonly rows: readonly Row[];
  readonly boolean: boolean | undefined;
  /** What CONSTRUCT or DESCRIBE built, or INSERT wrote. */
  readonly statements: readonly Statement[];
  readonly warnings: readonly string[];
  /** Set by `Engine.execute`, for an update that changed a statement. */
  readonly commit?: Commit | undefined;
  readonly plan: PlanNode | undefined;
}

export interface PlanNode {
  readonly operator: string;
  readonly detail: string;
  readonly estimatedRows: number;
  readonly actualRows: number;
  /** Including the children's. */
  readonly milliseconds: number;
  /** What was sent to Neo4j or to another endpoint. */
  readonly queries: readonly string[];
  readonly children: readonly PlanNode[];
}
