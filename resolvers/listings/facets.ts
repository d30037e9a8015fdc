import { groupBy, unique } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra, Variable } from '../../kgsql/algebra/algebra.js';
import { distinct, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Entailment, Row } from '../../kgsql/api.js';
import type { Optional } from '../request/batch.js';
import { pageSize } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import type { Connection } from './connection.js';
import { instancesOf } from './nodes.js';
import { aggregate, countOf, ITEM, limitedTo, OWNER, rowsByOwner, type Selection } from './selection.js';

export interface Facet {
  readonly predicate: Term;
  readonly count: number;
  readonly selection: Selection;
  /** Which of the selection's parents it belongs to. */
  readonly index: number;
}

export interface FacetValue {
  readonly node: Term;
  readonly count: number;
}

/** A facet of more members may have more values than are worth fetching with the others. */
const LARGE_FACET = 10_000;
const PREDICATE = variable('facetPredicate');
const VALUE = variable('facetValue');

export async function facetsOf(
  connections: readonly Connection<unknown>[],
  { predicates, first }: Optional<{ predicates: string[]; first: number }>,
  scope: Scope,
): Promise<Facet[][]> {
  const size = pageSize(first, scope.limits);
  const selection = (await connections[0].listing.selection?.()) as Selection;
  const only = predicates ? (await scope.ids()).terms(predicates, 'predicates') : undefined;
  const rows = await countBy([PREDICATE], selection, only, size, scope);
  return connections.map(({ index }) =>
    rows[index]
      .slice(0, size)
      .map(([, count, predicate]) => ({ predicate: predicate as Term, count: countOf(count), selection, index })),
  );
}

export async function propertiesOf(
  types: readonly Term[],
  { first, entailment }: Optional<{ first: number; entailment: Entailment }>,
  scope: Scope,
): Promise<Facet[][]> {
  return facetsOf(await instancesOf(types, { entailment }, scope), { first }, scope);
}

/** The facets at one place in a response come from one field, and so share their selection. */
export async function facetValuesOf(
  facets: readonly Facet[],
  { first }: Optional<{ first: number }>,
  scope: Scope,
): Promise<FacetValue[][]> {
  const size = pageSize(first, scope.limits);
  const [{ selection }] = facets;
  const isAlone = ({ count }: Facet): boolean => count > LARGE_FACET && selection.owners[0] === undefined;
  const values = new Map<Facet, FacetValue[]>();
  for (const [alone, batch] of groupBy(facets, (facet) => isAlone(facet) && facet.predicate)) {
    const predicates = unique(batch.map(({ predicate }) => predicate));
    const limit = alone ? size : Number.POSITIVE_INFINITY;
    const rows = await countBy([PREDICATE, VALUE], selection, predicates, limit, scope);
    const byPredicate = new Map(unique(rows).map((own) => [own, groupBy(own, ([, , predicate]) => predicate)]));
    for (const facet of batch) {
      const commonest = byPredicate.get(rows[facet.index])?.get(facet.predicate)?.slice(0, size) ?? [];
      values.set(
        facet,
        commonest.map(([, count, , node]) => ({ node: node as Term, count: countOf(count) })),
      );
    }
  }
  return facets.map((facet) => values.get(facet) ?? []);
}

/** For each parent, rows of its owner, a count of members and the keys; the highest count first. */
function countBy(
  keys: readonly Variable[],
  selection: Selection,
  predicates: readonly Term[] | undefined,
  limit: number,
  scope: Scope,
): Promise<Row[][]> {
  const names = keys.map(({ name }) => name);
  const inputs: Algebra[] = [distinct(selection.where, [OWNER.name, ITEM.name]), pattern(ITEM, PREDICATE, VALUE)];
  if (predicates) inputs.push(oneOf(PREDICATE.name, predicates));
  const aggregates = [aggregate('COUNT', ITEM, 'count')];
  const sorted: Algebra = {
    kind: 'orderBy',
    input: { kind: 'group', input: join(inputs), keys: [OWNER.name, ...names], aggregates },
    keys: [
      { expression: variable('count'), descending: true },
      ...keys.map((expression) => ({ expression, descending: false })),
    ],
  };
  return rowsByOwner(selection, limitedTo(limit, sorted, selection), ['count', ...names], scope);
}
