import { VOCABULARY } from '../public/bsbm.js';

export const REVIEW = 'http://purl.org/stuff/rev#Review';
export const TITLE = 'http://purl.org/dc/elements/1.1/title';
export const DATE = `${VOCABULARY}reviewDate`;
export const RATING = `${VOCABULARY}rating1`;

export type Api = 'untyped' | 'typed';

/** A listing of BSBM's reviews, with its arguments in each API. */
export interface Listing extends Partial<Record<Api, string>> {
  readonly name: string;
  /** What it selects besides the page. */
  readonly fields?: string;
}

export const PLAIN: Listing = { name: 'plain' };

export const LISTINGS: readonly Listing[] = [
  { name: 'with `totalCount`', fields: 'totalCount' },
  {
    name: 'sorted by date',
    untyped: `orderBy: { predicate: "${DATE}", direction: DESC }`,
    typed: 'orderBy: { reviewDate: DESC }',
  },
  { name: 'sorted by title', untyped: `orderBy: { predicate: "${TITLE}" }`, typed: 'orderBy: { title: ASC }' },
  { name: 'filtered', untyped: `where: { predicate: "${RATING}", gte: 8 }`, typed: 'where: { rating1: { gte: 8 } }' },
  searchFor('ab'),
];

export const FACETS: Listing = {
  name: 'with facets',
  fields: 'facets { predicate { iri } count values(first: 10) { count node { id } } }',
};

export function searchFor(text: string): Listing {
  return { name: `searched for "${text}"`, untyped: `search: "${text}"`, typed: `search: "${text}"` };
}

/** Both APIs answer with the same JSON. */
export function pageQuery(api: Api, listing: Listing, paging = 'first: 20'): string {
  const [field, values] =
    api === 'typed'
      ? ['reviewList(', 'title reviewDate']
      : [`nodes(type: "${REVIEW}", `, `title: value(predicate: "${TITLE}") reviewDate: value(predicate: "${DATE}")`];
  return `{ page: ${field}${paging}, ${listing[api] ?? ''}) {
    nodes { id ${values} } pageInfo { hasNextPage startCursor } ${listing.fields ?? ''} } }`;
}
