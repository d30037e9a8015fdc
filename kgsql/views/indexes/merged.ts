import { gather, rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import { unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermId, TermTable } from '../../../core/terms/term-id.js';
import type { PageComparator } from '../../../storage/log/commit-log.js';
import type { ConstantPattern, Estimate, Matches, Probe } from '../../../storage/source.js';
import type {
  PagedStatement,
  StatementIndex,
  StatementPageRequest,
  TermPageRequest,
} from '../../../storage/statement-index.js';
import { sumEstimates } from '../probes/estimates.js';
import { matchDistinct } from '../probes/matchers.js';
import { mapSlots, projectMatches, withWanted } from '../probes/probe.js';

export interface MergeOptions {
  readonly comparator: PageComparator;
  /** A statement may move from the first index to the second while they are being read. */
  readonly mayOverlap: boolean;
}

/** The statements of two indexes of one store. The second is expected to be the smaller. */
export class MergedIndex implements StatementIndex {
  readonly terms: TermTable;

  constructor(
    private readonly first: StatementIndex,
    private readonly second: StatementIndex,
    private readonly options: MergeOptions,
    private readonly budget: Budget,
  ) {
    this.terms = first.terms;
  }

  match(probe: Probe): AsyncIterable<Matches> {
    if (this.options.mayOverlap) return this.#matchOverlapping(probe);
    return probe.distinct ? this.#matchDistinct(probe) : this.#matchBoth(probe);
  }

  async estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    const [first, second] = await Promise.all([this.first.estimate(patterns), this.second.estimate(patterns)]);
    return first.map((estimate, index) => {
      const { statements, distinct } = sumEstimates([estimate, second[index]]);
      // Mostly the same terms are in both.
      return { statements, distinct: estimate.statements >= second[index].statements ? estimate.distinct : distinct };
    });
  }

  async namedGraphs(): Promise<TermId[]> {
    return unique([...(await this.first.namedGraphs()), ...(await this.second.namedGraphs())]);
  }

  async pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    const [first, second] = [await this.first.pageStatements(requests), await this.second.pageStatements(requests)];
    const compare = (a: PagedStatement, b: PagedStatement): number =>
      this.options.comparator.compareCursors(a.cursor, b.cursor);
    return requests.map((request, place) => mergePages(first[place], second[place], request, compare));
  }

  async pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    const [first, second] = [await this.first.pageTerms(requests), await this.second.pageTerms(requests)];
    const compare = (a: Term, b: Term): number => this.options.comparator.compareTerms(a, b);
    return requests.map((request, place) => mergePages(first[place], second[place], request, compare));
  }

  async *#matchBoth(probe: Probe): AsyncIterable<Matches> {
    yield* this.first.match(probe);
    yield* this.second.match(probe);
  }

  async *#matchOverlapping(probe: Probe): AsyncIterable<Matches> {
    const keyed = probe.distinct || probe.firstOnly ? probe : withWanted(probe, 'id');
    for await (const matches of matchDistinct(keyed, this.budget, (whole) => this.#matchBoth(whole)))
      yield projectMatches(matches, probe.wanted);
  }

  /** Looks each triple of the second index up in the first, which spares the many matches of the first a hash table. */
  async *#matchDistinct(probe: Probe): AsyncIterable<Matches> {
    yield* this.first.match(probe);
    for await (const matches of this.second.match(withWanted(probe, 'subject', 'predicate', 'object'))) {
      const known = mapSlots(probe.given, (value) => (typeof value === 'number' ? value : gather(value, matches.rows)));
      const given = { ...known, ...matches.columns };
      const isInFirst = new Uint8Array(matches.size);
      const twins = { ...probe, size: matches.size, given, wanted: [], firstOnly: true };
      for await (const { rows } of this.first.match(twins)) for (const row of rows) isInFirst[row] = 1;
      const fresh = rowsWhere(matches.size, (row) => isInFirst[row] === 0);
      if (fresh.length > 0) yield projectMatches(matches, probe.wanted, fresh);
    }
  }
}

/** The first rows of two sorted pages together. A row that is in both comes once. */
function mergePages<Row>(
  first: readonly Row[],
  second: readonly Row[],
  { limit, descending }: StatementPageRequest | TermPageRequest,
  compare: (a: Row, b: Row) => number,
): Row[] {
  const merged: Row[] = [];
  for (let [a, b] = [0, 0]; merged.length < limit && (a < first.length || b < second.length); ) {
    const order =
      b === second.length ? -1 : a === first.length ? 1 : compare(first[a], second[b]) * (descending ? -1 : 1);
    merged.push(order <= 0 ? first[a] : second[b]);
    if (order <= 0) a++;
    if (order >= 0) b++;
  }
  return merged;
}
