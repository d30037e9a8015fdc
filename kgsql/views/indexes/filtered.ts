import { gather, rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Selector, Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH, type TermId, type TermTable } from '../../../core/terms/term-id.js';
import { BATCH_SIZE, type ConstantPattern, type Estimate, type Matches, type Probe } from '../../../storage/source.js';
import type {
  PagedStatement,
  StatementIndex,
  StatementPageRequest,
  TermListing,
  TermPageRequest,
} from '../../../storage/statement-index.js';
import { constantsIn, matchAmongSubjects } from '../probes/among-subjects.js';
import { matchDistinct, renumberRows } from '../probes/matchers.js';
import { columnOf, mentions, projectMatches, selectRows, withWanted } from '../probes/probe.js';
import { countMatches, patternOf } from './selectors.js';

/** Decides which statements a view shows, a batch at a time. */
export interface StatementFilter {
  /** The slots that it reads. */
  readonly slots: readonly Slot[];
  /** The rows to show, in order. */
  keep(statements: Readonly<Partial<Record<Slot, Column>>>): Promise<Uint32Array>;
  /** Ascending ids that include the subject of each match to show, unless finding them takes over `limit` rows. */
  subjects?(pattern: ConstantPattern, limit: number): Promise<Column | undefined>;
}

/** Below this many matches, to filter them all is cheaper than to find the subjects. */
const MIN_MATCHES_TO_NARROW = 32;
const MAX_SUBJECTS = 2 ** 18;
/** To read and filter a row of a page costs about as much as to find this many subjects. */
const SUBJECTS_PER_PAGED_ROW = 16;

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
    const subjects = await this.#subjectsWithin(constants, expected);
    yield* subjects
      ? matchAmongSubjects(probe, subjects, (own) => this.#matchFiltered(own))
      : this.#matchFiltered(probe);
  }

  async #subjectsWithin(pattern: ConstantPattern, limit: number): Promise<Column | undefined> {
    if (limit < MIN_MATCHES_TO_NARROW) return undefined;
    const most = Math.min(limit, MAX_SUBJECTS, this.budget.limits.maxMemory / 1024);
    const subjects = await this.filter.subjects?.(pattern, most);
    return subjects && subjects.length <= limit ? subjects : undefined;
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
    return this.#fillPages(requests, {
      read: (next) => this.index.pageStatements(next),
      cursorOf: ({ cursor }) => cursor,
      openSelectorOf: ({ selector }) => (selector.subject || selector.id ? undefined : selector),
      keep: (candidates) => {
        const columnFor = (slot: Slot): Column =>
          Float64Array.from(candidates, ({ row: { statement } }) => {
            const term = statement[slot];
            return term === null ? DEFAULT_GRAPH : this.terms.idOf(term);
          });
        return this.filter.keep(Object.fromEntries(this.filter.slots.map((slot) => [slot, columnFor(slot)])));
      },
    });
  }

  pageTerms(requests: readonly TermPageRequest[]): Promise<Term[][]> {
    return this.#fillPages(requests, {
      read: (next) => this.index.pageTerms(next),
      cursorOf: (term) => term,
      openSelectorOf: ({ listing }) =>
        listing.kind === 'subjects'
          ? {}
          : listing.kind === 'subjectsOf'
            ? { predicate: listing.predicate, object: listing.object }
            : undefined,
      keep: async (candidates) => {
        const selectors = candidates.map(({ request, row }) => selectorOf(request.listing, row));
        const counts = await countMatches(this, selectors, { firstOnly: true });
        return rowsWhere(counts.length, (row) => counts[row] > 0);
      },
    });
  }

  /** Reads on, in ever larger steps, until each page is full or its list ends. */
  async #fillPages<Request extends StatementPageRequest | TermPageRequest, Row>(
    requests: readonly Request[],
    { read, cursorOf, openSelectorOf, keep }: PageSteps<Request, Row>,
  ): Promise<Row[][]> {
    const pages = requests.map((): Row[] => []);
    let open = requests.map((request, place) => ({
      place,
      request: { ...request, limit: Math.min(request.limit, BATCH_SIZE) },
    }));
    for (let rowsRead = 0; open.length > 0; ) {
      if (this.budget.shouldPause()) await this.budget.pause();
      const next = open.map(({ request }) => request);
      const limit = BATCH_SIZE + rowsRead * SUBJECTS_PER_PAGED_ROW;
      const lists = await read(this.filter.subjects ? await this.#narrowPages(next, openSelectorOf, limit) : next);
      const candidates = open.flatMap(({ place, request }, at) => lists[at].map((row) => ({ place, request, row })));
      rowsRead += candidates.length;
      for (const kept of candidates.length > 0 ? await keep(candidates) : []) {
        const { place, row } = candidates[kept];
        if (pages[place].length < requests[place].limit) pages[place].push(row);
      }
      open = open.flatMap(({ place, request }, at) => {
        if (lists[at].length < request.limit || pages[place].length === requests[place].limit) return [];
        const limit = Math.min(request.limit * 4, BATCH_SIZE);
        return [{ place, request: { ...request, limit, after: cursorOf(lists[at][request.limit - 1]) } }];
      });
    }
    return pages;
  }

  /** Adds the filter's subjects to the requests whose lists are longer. */
  async #narrowPages<Request>(
    requests: readonly Request[],
    openSelectorOf: (request: Request) => Selector | undefined,
    limit: number,
  ): Promise<Request[]> {
    const open = requests.flatMap((request, place) => {
      const selector = openSelectorOf(request);
      return selector ? [{ place, pattern: patternOf(selector, this.terms) }] : [];
    });
    const estimates = open.length > 0 ? await this.index.estimate(open.map(({ pattern }) => pattern)) : [];
    const narrowed = [...requests];
    for (const [index, { place, pattern }] of open.entries()) {
      const subjects = await this.#subjectsWithin(pattern, Math.min(limit, estimates[index].statements));
      if (subjects) narrowed[place] = { ...requests[place], subjects };
    }
    return narrowed;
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

interface PageSteps<Request extends { readonly after?: unknown }, Row> {
  read(requests: readonly Request[]): Promise<Row[][]>;
  cursorOf(row: Row): Request['after'];
  /** What the list's statements have in common, if its rows can be narrowed by subject. */
  openSelectorOf(request: Request): Selector | undefined;
  keep(candidates: readonly { readonly request: Request; readonly row: Row }[]): Promise<Uint32Array>;
}

/** The statements that put a term into a listing. */
function selectorOf(listing: TermListing, term: Term): Selector {
  switch (listing.kind) {
    case 'subjects':
      return { subject: term };
    case 'predicates':
      return { predicate: term };
    case 'objects':
      return { object: term };
    case 'subjectsOf':
      return { subject: term, predicate: listing.predicate, object: listing.object };
    case 'objectsOf':
      return { predicate: listing.predicate, object: term };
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
