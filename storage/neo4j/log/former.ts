import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import { type ConstantPattern, type Estimate, isInScope, type Matches, type Probe } from '../../source.js';
import type { PagedStatement, StatementIndex, StatementPageRequest, TermPageRequest } from '../../statement-index.js';
import type { Query, Runner } from '../connection/runner.js';
import { keyOfId, NO_KEY } from '../keys.js';
import { FORMER } from '../layout.js';
import { indexFor, keyAt, seek } from '../read/seek.js';
import { lookUp, STATEMENT_FIELDS, type StatementRow } from '../read/selectors.js';
import { pageStatements } from '../read/statement-pages.js';
import { namedGraphs, pageTerms } from '../read/term-pages.js';
import { TermReader } from '../read/term-reader.js';

/** An estimate counts no further. */
const MAX_COUNTED = 10_000;

/** The ended revisions that held as of some commit of a period. Views ask it for every match, never for distinct ones. */
export class FormerStatements implements StatementIndex {
  readonly #reader: TermReader;

  constructor(
    runner: Runner,
    readonly terms: TermTable,
    { from, to }: { readonly from: number; readonly to: number },
  ) {
    const period = { from: BigInt(from), to: BigInt(to) };
    const inPeriod = (query: Query): Query => ({ ...query, parameters: { ...query.parameters, period } });
    this.#reader = new TermReader({
      all: (query) => runner.all(inPeriod(query)),
      stream: (query) => runner.stream(inPeriod(query)),
      close: () => runner.close(),
    });
  }

  async *match({ size, given, wanted, graphs }: Probe): AsyncIterable<Matches> {
    const slots = SLOTS.filter((slot) => given[slot] !== undefined);
    const requests = Array.from({ length: size }, (_, row) => ({
      row: BigInt(row),
      keys: this.#keysOf(slots, (slot) =>
        typeof given[slot] === 'number' ? given[slot] : (given[slot]?.[row] as TermId),
      ),
    }));
    const text = `UNWIND $in.requests AS request ${matchOf(slots)} RETURN ${STATEMENT_FIELDS}, request.row`;
    for await (const batch of this.#reader.stream<[...StatementRow, number]>({
      text,
      parameters: { in: { requests } },
    })) {
      const idAt = (row: (typeof batch)[number], slot: Slot): TermId => {
        const term = row[SLOTS.indexOf(slot)] as Term | typeof NO_KEY;
        return term === NO_KEY ? DEFAULT_GRAPH : this.terms.idOf(term);
      };
      const rows = batch.filter((row) => isInScope(idAt(row, 'graph'), graphs));
      if (rows.length === 0) continue;
      const columns = wanted.map((slot) => [slot, Float64Array.from(rows, (row) => idAt(row, slot))]);
      yield { size: rows.length, rows: Uint32Array.from(rows, (row) => row[5]), columns: Object.fromEntries(columns) };
    }
  }

  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    const lookups = patterns.map((pattern) => {
      const slots = SLOTS.filter((slot) => pattern[slot]);
      return {
        body: `${matchOf(slots)} WITH s LIMIT ${MAX_COUNTED}
          RETURN count(*) AS total, count(DISTINCT s.subject) AS subjects, count(DISTINCT s.predicate) AS predicates,
            count(DISTINCT s.object) AS objects`,
        fields: 'total, subjects, predicates, objects',
        request: { keys: this.#keysOf(slots, (slot) => pattern[slot] as TermId) },
      };
    });
    const counts = await lookUp<[number, number, number, number]>(this.#reader, lookups);
    return counts.map(([[statements, subject, predicate, object]]) => ({
      statements,
      distinct: { subject, predicate, object },
    }));
  }

  async namedGraphs(): Promise<TermId[]> {
    return (await namedGraphs(this.#reader, FORMER)).map((graph) => this.terms.idOf(graph));
  }

  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    return pageStatements(this.#reader, this.terms, requests, FORMER);
  }

  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    return pageTerms(this.#reader, this.terms, requests, FORMER);
  }

  #keysOf(slots: readonly Slot[], idOf: (slot: Slot) => TermId): Record<string, string> {
    return Object.fromEntries(slots.map((slot) => [slot, keyOfId(this.terms, idOf(slot))]));
  }
}

/** The default graph is in no index, so a given graph is tested afterwards. */
function matchOf(given: readonly Slot[]): string {
  const known = Object.fromEntries(
    given.filter((slot) => slot !== 'graph').map((slot) => [slot, `= request.keys.${slot}`]),
  );
  const inGraph = given.includes('graph') ? [`${keyAt('s', 'graph')} = request.keys.graph`] : [];
  return seek('s', known, [...FORMER.conditions, ...inGraph], indexFor(known, FORMER) ?? FORMER.bySubject);
}
