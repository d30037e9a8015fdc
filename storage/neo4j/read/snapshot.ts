import type { Budget } from '../../../core/runtime/budget.js';
import type { Selector, Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId, TermTable } from '../../../core/terms/term-id.js';
import { TransientTerms } from '../../../core/terms/transient-terms.js';
import type { Conjunction, Solutions } from '../../conjunction.js';
import type { ConstantPattern, Estimate, Matches, Probe, Roles } from '../../source.js';
import type { PagedStatement, StatementPageRequest, TermPageRequest } from '../../statement-index.js';
import type { GraphReader, SettingsSection, Snapshot } from '../../store.js';
import type { TextMatches, WordIndex } from '../../words.js';
import type { Runner } from '../connection/runner.js';
import { keyOfId } from '../keys.js';
import { BY_SUBJECT, propertiesOf } from '../layout.js';
import { Neo4jLog } from '../log/neo4j-log.js';
import { Neo4jTracker, type Tracking } from '../log/neo4j-tracker.js';
import { columnOf, Solver } from '../solve/solver.js';
import { readSources, readStoreNode, STORE_NODE, settingsOf } from '../store-node.js';
import { seek } from './seek.js';
import { countStatements, STATEMENT_FIELDS, type StatementRow, statementOf } from './selectors.js';
import { pageStatements } from './statement-pages.js';
import type { Statistics } from './statistics.js';
import { namedGraphs, pageTerms } from './term-pages.js';
import { TermReader } from './term-reader.js';
import { textMatches, wordQuery } from './words.js';

const SCAN = `${seek('s', {}, [], BY_SUBJECT)}
  WITH s ORDER BY ${propertiesOf('s', BY_SUBJECT.slots)} RETURN ${STATEMENT_FIELDS}`;

const ROLES = `OPTIONAL MATCH ${STORE_NODE} UNWIND $in.keys AS key
  RETURN key, EXISTS { ${seek('s', { predicate: '= key' })} }, key IN coalesce(store.datatypes, [])`;

export class Neo4jSnapshot implements Snapshot {
  readonly terms: TermTable;
  readonly log: Neo4jLog;
  readonly tracker?: Neo4jTracker;
  readonly #reader: TermReader;
  readonly #solver: Solver;

  constructor(
    protected readonly runner: Runner,
    budget: Budget,
    protected readonly statistics: Statistics,
    /** Needless under the writers' lock. */
    awaitWriter?: () => Promise<void>,
    /** A transaction has none, since it sees what may never be committed. */
    tracking?: Tracking,
  ) {
    this.terms = new TransientTerms(budget);
    this.#reader = new TermReader(runner);
    this.log = new Neo4jLog(runner, this.terms, budget, awaitWriter);
    if (tracking) this.tracker = new Neo4jTracker(tracking, runner, this.terms, this.log, budget);
    this.#solver = new Solver(this.#reader, this.terms, budget);
  }

  fork(budget: Budget): GraphReader {
    return new Neo4jSnapshot(this.runner, budget, this.statistics, this.log.awaitWriter);
  }

  match(probe: Probe): AsyncIterable<Matches> {
    return this.#solver.match(probe);
  }

  solve(conjunction: Conjunction): AsyncIterable<Solutions> {
    return this.#solver.solve(conjunction);
  }

  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    const selectorOf = (pattern: ConstantPattern): Selector =>
      Object.fromEntries(Object.entries(pattern).flatMap(([slot, id]) => (id ? [[slot, this.terms.termOf(id)]] : [])));
    return this.statistics.estimate(this.runner, patterns.map(selectorOf));
  }

  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    if (ids.length === 0) return [];
    const keys = ids.map((id) => keyOfId(this.terms, id));
    const rows = await this.runner.all<[string, boolean, boolean]>({ text: ROLES, parameters: { in: { keys } } });
    const roles = new Map(rows.map(([key, predicate, datatype]) => [key, { predicate, datatype }]));
    return keys.map((key) => roles.get(key) as Roles);
  }

  async namedGraphs(): Promise<TermId[]> {
    return (await namedGraphs(this.#reader)).map((graph) => this.terms.idOf(graph));
  }

  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    return pageStatements(this.#reader, this.terms, requests);
  }

  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    return pageTerms(this.#reader, this.terms, requests);
  }

  countStatements(selectors: readonly Selector[]): Promise<number[]> {
    return countStatements(this.runner, selectors);
  }

  async *scan(): AsyncIterable<Statement[]> {
    for await (const rows of this.#reader.stream<StatementRow>({ text: SCAN })) yield rows.map(statementOf);
  }

  async *findByWord(index: WordIndex, prefix: string): AsyncIterable<Column> {
    for await (const rows of this.#reader.stream(wordQuery(index, prefix))) yield columnOf(rows, 0, this.terms);
  }

  findTexts(prefix: string): Promise<TextMatches> {
    return textMatches(prefix, this.runner, this.terms);
  }

  async settings(section: SettingsSection): Promise<ReadonlyMap<string, string>> {
    if (section === 'sources') return readSources(this.runner);
    return settingsOf(await (this.tracker?.readStoreNode() ?? readStoreNode(this.runner)), section);
  }

  async close(): Promise<void> {
    this.runner.close();
  }
}
