import type { Selector, Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { TermTable } from '../../../core/terms/term-id.js';
import type { TermListing, TermPageRequest } from '../../statement-index.js';
import { keyOf, keyOfId } from '../keys.js';
import { type IndexSet, PRESENT, propertiesOf, type SlotIndex } from '../layout.js';
import { pageOrder, sortKeys } from './page-order.js';
import { seek } from './seek.js';
import { keysOf, type Lookup, lookUp, testsFor } from './selectors.js';
import type { TermReader } from './term-reader.js';

/** The different keys in one slot of an index, whose earlier slots the selector fixes. */
interface Listing {
  readonly index: SlotIndex;
  readonly slot: Slot;
  readonly selector: Selector;
}

/** How many index entries one seek reads. */
const STRIDE = 32;
const MAX_PAGE_LENGTH = 4096;

export function pageTerms(
  reader: TermReader,
  terms: TermTable,
  requests: readonly TermPageRequest[],
  indexes: IndexSet = PRESENT,
): Promise<Term[][]> {
  return list(
    reader,
    requests.map(({ listing, subjects, ...page }) => ({
      ...page,
      listing: inIndex(listing, indexes),
      subjects: subjects && Array.from(subjects, (id) => keyOfId(terms, id)),
    })),
    indexes,
  );
}

export async function namedGraphs(reader: TermReader, indexes: IndexSet = PRESENT): Promise<Term[]> {
  const [graphs] = await list(
    reader,
    [{ listing: { index: indexes.byGraph, slot: 'graph', selector: {} }, limit: Infinity }],
    indexes,
  );
  return graphs;
}

function inIndex(listing: TermListing, indexes: IndexSet): Listing {
  switch (listing.kind) {
    case 'subjects':
      return { index: indexes.bySubject, slot: 'subject', selector: {} };
    case 'predicates':
      return { index: indexes.byPredicate, slot: 'predicate', selector: {} };
    case 'objects':
      return { index: indexes.byObject, slot: 'object', selector: {} };
    case 'objectsOf':
      return { index: indexes.byPredicate, slot: 'object', selector: { predicate: listing.predicate } };
    case 'subjectsOf':
      return {
        index: indexes.byPredicate,
        slot: 'subject',
        selector: { predicate: listing.predicate, object: listing.object },
      };
  }
}

interface ListRequest extends Omit<TermPageRequest, 'listing' | 'subjects'> {
  readonly listing: Listing;
  /** As keys. */
  readonly subjects?: readonly string[] | undefined;
}

async function list(reader: TermReader, requests: readonly ListRequest[], indexes: IndexSet): Promise<Term[][]> {
  const pages = await lookUp<[Term]>(
    reader,
    requests.map((request) => (request.subjects ? amongSubjects(request, indexes) : skipScan(request, indexes))),
  );
  const complete = async (rows: [Term][], position: number): Promise<Term[]> => {
    const terms = rows.flat();
    const request = requests[position];
    if (terms.length < MAX_PAGE_LENGTH || terms.length === request.limit) return terms;
    const [rest] = await list(
      reader,
      [{ ...request, after: terms.at(-1), limit: request.limit - terms.length }],
      indexes,
    );
    return terms.concat(rest);
  };
  return Promise.all(pages.map(complete));
}

/** Tries the request's subjects in order, until the page is full. */
function amongSubjects(
  { listing: { index, selector }, after, descending, limit, subjects }: ListRequest,
  { conditions }: IndexSet,
): Lookup {
  const order = pageOrder(descending);
  const [comparisons] = testsFor(selector);
  const body = `UNWIND request.subjects AS key
    WITH key WHERE key ${order.follows} request.after
    WITH key ORDER BY key ${order.keyword}
    WITH key WHERE EXISTS { ${seek('s', { ...comparisons, subject: '= key' }, conditions, index)} }
    RETURN key LIMIT $limit`;
  const request = { keys: keysOf(selector), after: after === undefined ? order.start : keyOf(after), subjects };
  return { body, fields: 'key', orderBy: `key ${order.keyword}`, request, limit: Math.min(limit, MAX_PAGE_LENGTH) };
}

/**
 * Reads a few entries, then seeks past the last key among them, so a class with a million instances costs one step.
 * `reduce` is the only loop that Cypher has; a null ends the list when the index does.
 */
function skipScan(
  { listing: { index, slot, selector }, after, descending, limit }: ListRequest,
  { conditions }: IndexSet,
): Lookup {
  const order = pageOrder(descending);
  const [comparisons] = testsFor(selector);
  const body = `WITH reduce(found = [request.after], step IN range(1, request.limit) |
      CASE WHEN last(found) IS NULL OR size(found) > request.limit THEN found ELSE found + coalesce(nullIf(COLLECT {
        ${seek('s', { ...comparisons, [slot]: `${order.follows} last(found)` }, conditions, index)}
        WITH s ORDER BY ${sortKeys('s', index.slots, order)} LIMIT ${STRIDE}
        RETURN DISTINCT ${propertiesOf('s', [slot])}
      }, []), [null]) END) AS found
    UNWIND found[1..request.limit + 1] AS key
    RETURN key`;
  const request = {
    keys: keysOf(selector),
    after: after === undefined ? order.start : keyOf(after),
    limit: BigInt(Math.min(limit, MAX_PAGE_LENGTH)),
  };
  return { body, fields: 'key', orderBy: `key ${order.keyword}`, request };
}
