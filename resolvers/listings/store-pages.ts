import { limitExceeded } from '../../core/runtime/limits.js';
import type { Selector, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { PagedStatement, TermListing } from '../../storage/statement-index.js';
import type { Scope } from '../request/scope.js';
import { encodeCursor, keyOf } from './cursor.js';
import { type Slice, type SliceRequest, sliceOf } from './paging.js';

// Pages in the store's own orders, which cost the same however large the graph is.

export const STATEMENT_ORDER = 'statements';
export const TERM_ORDER = 'terms';

const statementOf = ({ statement }: PagedStatement): Statement => statement;
const statementCursor = ({ cursor }: PagedStatement): string => encodeCursor(STATEMENT_ORDER, [cursor]);
const termCursor = (term: Term): string => encodeCursor(TERM_ORDER, [term]);

export async function readStatements(
  selectors: readonly Selector[],
  request: SliceRequest,
  scope: Scope,
): Promise<Slice<Statement>[]> {
  const { snapshot } = await scope.reader();
  const after = keyOf(request.after, STATEMENT_ORDER);
  const { descending, limit } = request;
  const requests = selectors.map((selector) => ({ selector, after, descending, limit }));
  const pages = await withinCost(requests, limit, (some) => snapshot.pageStatements(some), scope);
  return pages.map((rows) => sliceOf(rows, statementOf, statementCursor));
}

export async function readTerms(
  listings: readonly TermListing[],
  request: SliceRequest,
  scope: Scope,
): Promise<Slice<Term>[]> {
  const { snapshot } = await scope.reader();
  const after = keyOf(request.after, TERM_ORDER) as Term | undefined;
  const { descending, limit } = request;
  const requests = listings.map((listing) => ({ listing, after, descending, limit }));
  const pages = await withinCost(requests, limit, (some) => snapshot.pageTerms(some), scope);
  return pages.map((rows) => sliceOf(rows, (term) => term, termCursor));
}

/** Fetches in one call, or in several if full pages could exceed the cost limit, so that it can stop at the limit. */
async function withinCost<Request, Row>(
  requests: readonly Request[],
  limit: number,
  fetch: (requests: readonly Request[]) => Promise<Row[][]>,
  { limits: { maxCost } }: Scope,
): Promise<Row[][]> {
  const perCall = Math.ceil(maxCost / limit);
  let pages: Row[][] = [];
  let rows = 0;
  while (pages.length < requests.length) {
    if (rows > maxCost) throw limitExceeded('maxCost', maxCost);
    const fetched = await fetch(requests.slice(pages.length, pages.length + perCall));
    for (const page of fetched) rows += Math.min(page.length, limit - 1);
    pages = pages.concat(fetched);
  }
  return pages;
}
