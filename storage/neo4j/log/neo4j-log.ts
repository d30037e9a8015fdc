import { rowRange, rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { StatementColumns } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermTable } from '../../../core/terms/term-id.js';
import type { Commit, CommitLog, LogBounds, LogEntry, PageComparator, Revision } from '../../log/commit-log.js';
import type { StatementIndex } from '../../statement-index.js';
import type { Runner } from '../connection/runner.js';
import { keyOfId, NO_KEY } from '../keys.js';
import { FORMER } from '../layout.js';
import { seek } from '../read/seek.js';
import { STATEMENT_FIELDS, type StatementRow } from '../read/selectors.js';
import { PAGE_COMPARATOR } from '../read/statement-pages.js';
import { TermReader } from '../read/term-reader.js';
import { decodeEntries, ENTRIES_PER_NODE } from './entries.js';
import { FormerStatements } from './former.js';
import { Retention } from './retention.js';

const BYTES_PER_REVISION = 150;
/** Stands for the `until` of a present statement, as Cypher's integers have no infinity. */
const NEVER = -1;

const COMMITS = `UNWIND $in.numbers AS number
  MATCH (commit:KgsqlCommit {number: number}) USING INDEX SEEK commit:KgsqlCommit(number) RETURN properties(commit)`;

const ENTRIES = `MATCH (entries:KgsqlEntries) USING INDEX SEEK entries:KgsqlEntries(commit, position)
  WHERE entries.commit = $commit AND entries.position > $start - ${ENTRIES_PER_NODE} AND entries.position < $end
  RETURN entries.position, entries.runs ORDER BY entries.position`;

const EACH_KEY = 'UNWIND range(0, size($in.keys) - 1) AS row WITH row, $in.keys[row] AS key';

const PRESENT_REVISIONS = `${EACH_KEY} ${seek('s', { id: '= key' }, ['coalesce(s.since, 0) <= $period.to'])}
  RETURN ${STATEMENT_FIELDS}, row, coalesce(s.since, 0), ${NEVER}`;

const ENDED_REVISIONS = `${EACH_KEY} ${seek('s', { id: '= key' }, FORMER.conditions, FORMER.byId)}
  RETURN ${STATEMENT_FIELDS}, row, s.since, s.until`;

const UNCHANGED = `UNWIND $in.keys AS key ${seek('s', { id: '= key' }, ['coalesce(s.since, 0) <= $commit'])}
  RETURN collect(key)`;

type RevisionRow = [...StatementRow, row: number, since: number, until: number];

export class Neo4jLog implements CommitLog {
  readonly comparator: PageComparator = PAGE_COMPARATOR;
  readonly #retention: Retention;

  constructor(
    private readonly runner: Runner,
    private readonly terms: TermTable,
    private readonly budget: Budget,
    readonly awaitWriter: (() => Promise<void>) | undefined,
  ) {
    this.#retention = new Retention(runner);
  }

  former(from: number, to: number): StatementIndex {
    return new FormerStatements(this.#retention.runnerAsOf(from), this.terms, { from, to });
  }

  bounds(): Promise<LogBounds> {
    return this.#retention.bounds();
  }

  async commits(numbers: readonly number[]): Promise<(Commit | undefined)[]> {
    const parameters = { in: { numbers: numbers.map(BigInt) } };
    const rows = await this.runner.all<[Commit]>({ text: COMMITS, parameters });
    const found = new Map(rows.map(([commit]) => [commit.number, commit]));
    return numbers.map((number) => found.get(number));
  }

  async entries(commit: number, start: number, limit: number): Promise<LogEntry[]> {
    const parameters = { commit: BigInt(commit), start: BigInt(start), end: BigInt(start + limit) };
    const nodes = await this.#retention.runnerAsOf(commit - 1).all<[number, string]>({ text: ENTRIES, parameters });
    const entries = nodes.flatMap(([, runs]) => decodeEntries(runs, this.terms));
    const skipped = start - (nodes[0]?.[0] ?? start);
    return entries.slice(skipped, skipped + limit);
  }

  /** The present is read first, so that a revision which ends meanwhile is met twice, and not missed. */
  async revisionsOf(ids: Column, from: number, to: number): Promise<Revision[][]> {
    const parameters = { in: { keys: this.#keysOf(ids) }, period: { from: BigInt(from), to: BigInt(to) } };
    const bySince = Array.from(ids, () => new Map<number, Revision>());
    const budget = this.budget.child();
    const reader = new TermReader(this.#retention.runnerAsOf(from));
    for (const text of [PRESENT_REVISIONS, ENDED_REVISIONS]) {
      for await (const rows of reader.stream<RevisionRow>({ text, parameters })) {
        budget.reserve(rows.length * BYTES_PER_REVISION);
        for (const row of rows) bySince[row[5]].set(row[6], this.#revisionOf(row));
      }
    }
    budget.releaseAll();
    return bySince.map((revisions) => [...revisions.values()].sort((a, b) => a.since - b.since));
  }

  async unchangedSince(commit: number, ids: Column): Promise<Uint32Array> {
    const keys = this.#keysOf(ids);
    const parameters = { in: { keys }, commit: BigInt(commit) };
    const [[found]] = await this.runner.all<[string[]]>({ text: UNCHANGED, parameters });
    const unchanged = new Set(found);
    return rowsWhere(keys.length, (row) => unchanged.has(keys[row]));
  }

  /** `former` has left out all the others already. */
  async heldAt(_commit: number, { id }: StatementColumns): Promise<Uint32Array> {
    return rowRange(0, id.length);
  }

  #keysOf(ids: Column): string[] {
    return Array.from(ids, (id) => keyOfId(this.terms, id));
  }

  #revisionOf([subject, predicate, object, graph, id, , since, until]: RevisionRow): Revision {
    const idOf = (term: Term): number => this.terms.idOf(term);
    return {
      subject: idOf(subject),
      predicate: idOf(predicate),
      object: idOf(object),
      graph: graph === NO_KEY ? DEFAULT_GRAPH : idOf(graph),
      id: idOf(id),
      since,
      until: until === NEVER ? Infinity : until,
    };
  }
}
