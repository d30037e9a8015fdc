import type { Budget } from '../budget.js';
import type { Conjunction, Place, Solutions } from '../conjunction.js';
import type { ConstantPattern, Estimate, Matches, Probe, Roles } from '../source.js';
import { type Selector, SLOTS, type Slot, type Statement } from '../statement.js';
import type { PagedStatement, SettingsSection, Snapshot, StatementPageRequest, TermPageRequest } from '../store.js';
import type { Term } from '../term.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../term-id.js';
import { TransientTerms } from '../transient-terms.js';
import type { WordIndex } from '../words.js';
import { conjunctionQuery } from './conjunction-query.js';
import { keyOfId, NO_KEY } from './keys.js';
import { BY_SUBJECT, propertiesOf, WORD_INDEX, WORD_PROPERTY } from './layout.js';
import type { Runner } from './runner.js';
import { seek } from './seek.js';
import { countStatements, STATEMENT_FIELDS, type StatementRow, statementOf } from './selectors.js';
import { pageStatements } from './statement-pages.js';
import type { Statistics } from './statistics.js';
import { readStoreNode, STORE_NODE, settingsOf } from './store-node.js';
import { namedGraphs, pageTerms } from './term-pages.js';
import { TermReader } from './term-reader.js';

const SCAN = `${seek('s', {}, [], BY_SUBJECT)}
  WITH s ORDER BY ${propertiesOf('s', BY_SUBJECT.slots)} RETURN ${STATEMENT_FIELDS}`;

const ROLES = `OPTIONAL MATCH ${STORE_NODE} UNWIND $in.keys AS key
  RETURN EXISTS { ${seek('s', { predicate: '= key' })} }, key IN coalesce(store.datatypes, [])`;

export class Neo4jSnapshot implements Snapshot {
  readonly terms: TermTable;
  readonly #reader: TermReader;

  constructor(
    protected readonly runner: Runner,
    budget: Budget,
    protected readonly statistics: Statistics,
  ) {
    this.terms = new TransientTerms(budget);
    this.#reader = new TermReader(runner);
  }

  async *match(probe: Probe): AsyncIterable<Matches> {
    for await (const { size, rows, columns } of this.#solve(conjunctionOf(probe), probe.firstOnly)) {
      yield { size, rows, columns: Object.fromEntries(probe.wanted.map((slot, at) => [slot, columns[at]])) };
    }
  }

  solve(conjunction: Conjunction): AsyncIterable<Solutions> {
    return this.#solve(conjunction);
  }

  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    const selectorOf = (pattern: ConstantPattern): Selector =>
      Object.fromEntries(Object.entries(pattern).flatMap(([slot, id]) => (id ? [[slot, this.terms.termOf(id)]] : [])));
    return this.statistics.estimate(this.runner, patterns.map(selectorOf));
  }

  async rolesOf(ids: readonly TermId[]): Promise<Roles[]> {
    if (ids.length === 0) return [];
    const keys = ids.map((id) => keyOfId(this.terms, id));
    const rows = await this.runner.all<[boolean, boolean]>({ text: ROLES, parameters: { in: { keys } } });
    return rows.map(([predicate, datatype]) => ({ predicate, datatype }));
  }

  async namedGraphs(): Promise<TermId[]> {
    return (await namedGraphs(this.#reader)).map((graph) => this.terms.idOf(graph));
  }

  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    return pageStatements(this.#reader, requests);
  }

  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    return pageTerms(this.#reader, requests);
  }

  countStatements(selectors: readonly Selector[]): Promise<number[]> {
    return countStatements(this.runner, selectors);
  }

  async *scan(): AsyncIterable<Statement[]> {
    for await (const rows of this.#reader.stream<StatementRow>({ text: SCAN })) yield rows.map(statementOf);
  }

  async *findByWord(index: WordIndex, prefix: string): AsyncIterable<Column> {
    const text = `CALL db.index.fulltext.queryNodes('${WORD_INDEX}', $search) YIELD node RETURN node.key`;
    const search = `${WORD_PROPERTY[index]}:${prefix.replace(/[^\p{L}\p{N}\p{M}]/gu, '\\$&')}*`;
    for await (const rows of this.#reader.stream({ text, parameters: { search } })) yield this.#column(rows, 0);
  }

  async settings(section: SettingsSection): Promise<ReadonlyMap<string, string>> {
    return settingsOf(await readStoreNode(this.runner), section);
  }

  async close(): Promise<void> {
    this.runner.close();
  }

  async *#solve(conjunction: Conjunction, firstOnly?: boolean): AsyncIterable<Solutions> {
    if (conjunction.size === 0) return;
    const query = conjunctionQuery(conjunction, this.terms, firstOnly);
    conjunction.trace?.(query.text);
    for await (const rows of this.#reader.stream<[number, ...Term[]]>(query)) {
      const columns = conjunction.wanted.map((_, at) => this.#column(rows, at + 1));
      yield { size: rows.length, rows: Uint32Array.from(rows, ([row]) => row), columns };
    }
  }

  #column(rows: readonly unknown[][], field: number): Column {
    const column = new Float64Array(rows.length);
    for (let row = 0; row < rows.length; row++) {
      const term = rows[row][field];
      column[row] = term === NO_KEY ? DEFAULT_GRAPH : this.terms.idOf(term as Term);
    }
    return column;
  }
}

/** A probe is a conjunction of one pattern, with a variable for each slot that is not constant. */
function conjunctionOf({ size, given, wanted, graphs, distinct, trace }: Probe): Conjunction {
  const places: Partial<Record<Slot, Place>> = {};
  const columns = new Map<number, Column>();
  for (const [variable, slot] of SLOTS.entries()) {
    const known = given[slot];
    if (typeof known === 'number') places[slot] = { constant: known };
    else if (known || wanted.includes(slot)) places[slot] = { variable };
    if (typeof known === 'object') columns.set(variable, known);
  }
  const variables = wanted.map((slot) => SLOTS.indexOf(slot));
  return {
    patterns: [{ places, graphs, distinct }],
    size,
    given: columns,
    wanted: variables,
    repeatsMatter: true,
    trace,
  };
}
