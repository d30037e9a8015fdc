import { groupBy, unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { Entailment } from '../../../kgsql/api.js';
import type { Optional } from '../../request/batch.js';
import { pageSize } from '../../request/inputs.js';
import type { Scope } from '../../request/scope.js';
import type { Connection } from '../connection.js';
import { instancesOf } from '../nodes.js';
import type { Selection } from '../selection.js';
import { indexedPredicates, indexedValues } from './indexed-facets.js';
import { countBy, type Tally } from './tallies.js';

export interface Facet {
  readonly predicate: Term;
  readonly count: number;
  readonly listing: Connection<unknown>['listing'];
  /** Which of the listing's parents it belongs to. */
  readonly index: number;
}

export interface FacetValue {
  readonly node: Term;
  readonly count: number;
}

/** A facet with more members than this gets a query of its own, which fetches only its most common values. */
const LARGE_FACET = 10_000;

export async function facetsOf(
  connections: readonly Connection<unknown>[],
  { predicates, first }: Optional<{ predicates: string[]; first: number }>,
  scope: Scope,
): Promise<Facet[][]> {
  const size = pageSize(first, scope.limits);
  const [{ listing }] = connections;
  const members = await listing.members?.();
  const only = predicates ? unique((await scope.ids()).terms(predicates, 'predicates')) : undefined;
  const indexed = members && (await indexedPredicates(members, only));
  const tallies = indexed
    ? []
    : await countBy('predicate', (await listing.selection?.()) as Selection, only, size, scope);
  return connections.map(({ index }) =>
    (indexed ?? tallies[index]).slice(0, size).map(({ count, predicate }) => ({ predicate, count, listing, index })),
  );
}

export async function propertiesOf(
  types: readonly Term[],
  { first, entailment }: Optional<{ first: number; entailment: Entailment }>,
  scope: Scope,
): Promise<Facet[][]> {
  return facetsOf(await instancesOf(types, { entailment }, scope), { first }, scope);
}

/** The facets at one place in a response come from one field, and so share their listing. */
export async function facetValuesOf(
  facets: readonly Facet[],
  { first }: Optional<{ first: number }>,
  scope: Scope,
): Promise<FacetValue[][]> {
  const size = pageSize(first, scope.limits);
  const [{ listing }] = facets;
  const members = await listing.members?.();
  const indexed = members && (await indexedValues(members, unique(facets.map(({ predicate }) => predicate)), size));
  if (indexed) return facets.map(({ predicate }) => indexed.get(predicate)?.map(facetValueOf) ?? []);

  const selection = (await listing.selection?.()) as Selection;
  const isAlone = ({ count }: Facet): boolean => count > LARGE_FACET && selection.owners[0] === undefined;
  const values = new Map<Facet, FacetValue[]>();
  for (const [alone, batch] of groupBy(facets, (facet) => isAlone(facet) && facet.predicate)) {
    const predicates = unique(batch.map(({ predicate }) => predicate));
    const limit = alone ? size : Number.POSITIVE_INFINITY;
    const tallies = await countBy('value', selection, predicates, limit, scope);
    const byPredicate = new Map(unique(tallies).map((own) => [own, groupBy(own, ({ predicate }) => predicate)]));
    for (const facet of batch) {
      const mostCommon = byPredicate.get(tallies[facet.index])?.get(facet.predicate)?.slice(0, size) ?? [];
      values.set(facet, mostCommon.map(facetValueOf));
    }
  }
  return facets.map((facet) => values.get(facet) ?? []);
}

function facetValueOf({ value, count }: Tally): FacetValue {
  return { node: value as Term, count };
}
