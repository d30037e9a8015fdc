import { gather, rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Column, TermId, TermTable } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate, Matches, Probe } from '../../../storage/source.js';
import type {
  PagedStatement,
  StatementIndex,
  StatementPageRequest,
  TermPageRequest,
} from '../../../storage/statement-index.js';
import { constantsIn, matchAmongSubjects } from '../probes/among-subjects.js';
import { matchDistinct, renumberRows } from '../probes/matchers.js';
import { columnOf, mentions, projectMatches, selectRows, withWanted } from '../probes/probe.js';
import { FilteredPages } from './filtered-pages.js';
import { countMatches } from './selectors.js';
import { type StatementFilter, subjectsWithin } from './statement-filter.js';

/** The statements of an index that pass a filter, in the same order and with the same cursors. */
export class FilteredIndex implements StatementIndex {
  readonly terms: TermTable;

  constructor(
    private readonly index: StatementIndex,
    private readonly filter: StatementFilter,
    private readonly budget: Budget,
  ) {
    this.terms = index.terms;
  }

  match(probe: Probe): AsyncIterable<Matches> {
    const canNarrow = this.filter.subjects && probe.given.subject === undefined && probe.given.id === undefined;
    return canNarrow ? this.#matchNarrowed(probe) : this.#matchFiltered(probe);
  }

  /** Starts from the filter's subjects, if they are fewer than the probe's matches. */
  async *#matchNarrowed(probe: Probe): AsyncIterable<Matches> {
    const constants = constantsIn(probe);
    const [{ statements, distinct }] = await this.index.estimate([constants]);
    let expected = statements * probe.size;
    for (const slot of ['predicate', 'object'] as const)
      if (typeof probe.given[slot] === 'object') expected /= Math.max(1, distinct[slot]);
    const subjects = await subjectsWithin(this.filter, constants, expected, this.budget);
    yield* subjects
      ? matchAmongSubjects(probe, subjects, (own) => this.#matchFiltered(own))
      : this.#matchFiltered(probe);
  }

  /** Repeats are dropped after the filter, as the one statement of a triple that the index would pick may be hidden. */
  #matchFiltered(probe: Probe): AsyncIterable<Matches> {
    if (probe.firstOnly) return this.#matchFirst(probe);
    if (!probe.distinct) return this.#matchAll(probe);
    const keepsOrder = mentions(probe, 'graph') || !this.filter.slots.includes('graph');
    if (this.index.groupsTriples && keepsOrder) return this.#matchGrouped(probe);
    return matchDistinct(probe, this.budget, (whole) => this.#matchAll(whole));
  }

  estimate(patterns: readonly ConstantPattern[]): Promise<Estimate[]> {
    return this.index.estimate(patterns);
  }

  async namedGraphs(): Promise<TermId[]> {
    const graphs = await this.index.namedGraphs();
    const selectors = graphs.map((graph) => ({ graph: this.terms.termOf(graph) }));
    const counts = await countMatches(this, selectors, { firstOnly: true });
    return graphs.filter((_, row) => counts[row] > 0);
  }

  pageStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    return new FilteredPages(this.index, this.filter, this.budget).ofStatements(requests);
  }

  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    return new FilteredPages(this.index, this.filter, this.budget).ofTerms(requests, this);
  }

  async *#matchAll(probe: Probe): AsyncIterable<Matches> {
    for await (const matches of this.#ask(probe, false)) {
      const kept = await this.#keep(probe, matches);
      if (kept.length > 0) yield projectMatches(matches, probe.wanted, kept);
    }
  }

  /** The statements of one triple arrive together, so a repeat is found without a hash table. */
  async *#matchGrouped(probe: Probe): AsyncIterable<Matches> {
    const whole = withWanted(probe, 'subject', 'predicate', 'object');
    const previous = new Float64Array(whole.wanted.length + 1).fill(Number.NaN);
    for await (const matches of this.#ask(whole, false)) {
      const key = whole.wanted.map((slot) => columnOf(matches, slot));
      const kept = withoutRepeats(await this.#keep(whole, matches), matches.rows, key, previous);
      if (kept.length > 0) yield projectMatches(matches, probe.wanted, kept);
    }
  }

  /** Tries each row's first match, and reads further only for the rows where that is hidden. */
  async *#matchFirst(probe: Probe): AsyncIterable<Matches> {
    const [isTried, isAnswered] = [new Uint8Array(probe.size), new Uint8Array(probe.size)];
    const answer = async (matches: Matches): Promise<Uint32Array> => {
      for (const row of matches.rows) isTried[row] = 1;
      const kept = await this.#keep(probe, matches);
      return kept.filter((index) => isAnswered[matches.rows[index]] === 0 && ++isAnswered[matches.rows[index]]);
    };
    for await (const matches of this.#ask(probe, true)) {
      const first = await answer(matches);
      if (first.length > 0) yield projectMatches(matches, probe.wanted, first);
    }
    const unanswered = rowsWhere(probe.size, (row) => isTried[row] > isAnswered[row]);
    let left = unanswered.length;
    if (left === 0) return;
    for await (const matches of renumberRows(this.#ask(selectRows(probe, unanswered), false), unanswered)) {
      const first = await answer(matches);
      if (first.length > 0) yield projectMatches(matches, probe.wanted, first);
      left -= first.length;
      if (left === 0) return;
    }
  }

  #ask(probe: Probe, firstOnly: boolean): AsyncIterable<Matches> {
    return this.index.match({ ...withWanted(probe, ...this.filter.slots), distinct: false, firstOnly });
  }

  #keep({ given }: Probe, matches: Matches): Promise<Uint32Array> {
    const columnFor = (slot: Slot): Column => {
      const value = given[slot];
      if (value === undefined) return columnOf(matches, slot);
      return typeof value === 'number' ? new Float64Array(matches.size).fill(value) : gather(value, matches.rows);
    };
    return this.filter.keep(Object.fromEntries(this.filter.slots.map((slot) => [slot, columnFor(slot)])));
  }
}

/** Drops each match that has the row and the key of the one before. `previous` carries those from batch to batch. */
function withoutRepeats(
  kept: Uint32Array,
  rows: Uint32Array,
  key: readonly Column[],
  previous: Float64Array,
): Uint32Array {
  let count = 0;
  for (const index of kept) {
    let isRepeat = previous[key.length] === rows[index];
    previous[key.length] = rows[index];
    for (let position = 0; position < key.length; position++) {
      isRepeat &&= previous[position] === key[position][index];
      previous[position] = key[position][index];
    }
    if (!isRepeat) kept[count++] = index;
  }
  return kept.subarray(0, count);
}
