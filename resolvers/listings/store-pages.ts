import { limitExceeded } from '../../core/runtime/limits.js';
import type { Selector, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { PagedStatement, TermListing } from '../../storage/store.js';
import type { Scope } from '../request/scope.js';
import { type Page, type PageRequest, pageOf } from './connection.js';
import { encodeCursor, keyOf } from './cursor.js';

// Pages in the store's own orders, which cost the same however large the graph is.

export const STATEMENT_ORDER = 'statements';
export const TERM_ORDER = 'terms';

const statementOf = ({ statement }: PagedStatement): Statement => statement;
const statementCursor = ({ cursor }: PagedStatement): string => encodeCursor(STATEMENT_ORDER, [cursor]);
const termCursor = (term: Term): string => encodeCursor(TERM_ORDER, [term]);

export async function pageStatements(
  selectors: readonly Selector[],
  request: PageRequest,
  scope: Scope,
): Promise<Page<Statement>[]> {
  const { snapshot } = await scope.reader();
  const after = keyOf(request.after, STATEMENT_ORDER);
  const limit = request.size + 1;
  const requests = selectors.map((selector) => ({ selector, after, limit }));
  const pages = await withinCost(requests, limit, (some) => snapshot.pageStatements(some), scope);
  return pages.map((rows) => pageOf(rows, request, statementOf, statementCursor));
}

export async function pageTerms(
  listings: readonly TermListing[],
  request: PageRequest,
  scope: Scope,
): Promise<Page<Term>[]> {
  const { snapshot } = await scope.reader();
  const after = keyOf(request.after, TERM_ORDER) as Term | undefined;
  const limit = request.size + 1;
  const requests = listings.map((listing) => ({ listing, after, limit }));
  const pages = await withinCost(requests, limit, (some) => snapshot.pageTerms(some), scope);
  return pages.map((rows) => pageOf(rows, request, (term) => term, termCursor));
}

/** One call, unless full pages would be more than a response may hold: then several, to stop before that. */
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
