import { rowsWhere } from '../../../core/columns/columns.js';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Selector, Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import { type Column, DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type {
  PagedStatement,
  StatementIndex,
  StatementPageRequest,
  TermListing,
  TermPageRequest,
} from '../../../storage/statement-index.js';
import { countMatches, patternOf } from './selectors.js';
import { type StatementFilter, subjectsWithin } from './statement-filter.js';

/** To read and filter a row of a page costs about as much as to find this many subjects. */
const SUBJECTS_PER_PAGED_ROW = 16;

/** The pages of an index, with only the rows that pass a filter. */
export class FilteredPages {
  constructor(
    private readonly index: StatementIndex,
    private readonly filter: StatementFilter,
    private readonly budget: Budget,
  ) {}

  ofStatements(requests: readonly StatementPageRequest[]): Promise<PagedStatement[][]> {
    return this.#fillPages(requests, {
      read: (next) => this.index.pageStatements(next),
      cursorOf: ({ cursor }) => cursor,
      openSelectorOf: ({ selector }) => (selector.subject || selector.id ? undefined : selector),
      keep: (candidates) => {
        const columnFor = (slot: Slot): Column =>
          Float64Array.from(candidates, ({ row: { statement } }) => {
            const term = statement[slot];
            return term === null ? DEFAULT_GRAPH : this.index.terms.idOf(term);
          });
        return this.filter.keep(Object.fromEntries(this.filter.slots.map((slot) => [slot, columnFor(slot)])));
      },
    });
  }

  /** A term stays if `shown` has a statement that puts it into the listing. */
  ofTerms(requests: readonly TermPageRequest[], shown: StatementIndex): Promise<Term[][]> {
    return this.#fillPages(requests, {
      read: (next) => this.index.pageTerms(next),
      cursorOf: (term) => term,
      openSelectorOf: ({ listing }) => selectorOfSubjects(listing),
      keep: async (candidates) => {
        const selectors = candidates.map(({ request, row }) => selectorOf(request.listing, row));
        const counts = await countMatches(shown, selectors, { firstOnly: true });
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
      return selector ? [{ place, pattern: patternOf(selector, this.index.terms) }] : [];
    });
    const estimates = open.length > 0 ? await this.index.estimate(open.map(({ pattern }) => pattern)) : [];
    const narrowed = [...requests];
    for (const [index, { place, pattern }] of open.entries()) {
      const subjects = await subjectsWithin(
        this.filter,
        pattern,
        Math.min(limit, estimates[index].statements),
        this.budget,
      );
      if (subjects) narrowed[place] = { ...requests[place], subjects };
    }
    return narrowed;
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

function selectorOfSubjects(listing: TermListing): Selector | undefined {
  if (listing.kind === 'subjectsOf') return { predicate: listing.predicate, object: listing.object };
  return listing.kind === 'subjects' ? {} : undefined;
}
