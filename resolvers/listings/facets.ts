import { groupBy, unique } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra, Variable } from '../../kgsql/algebra/algebra.js';
import { distinct, join, oneOf, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Entailment, Row } from '../../kgsql/api.js';
import { sortedTerms } from '../nodes/term-order.js';
import type { Optional } from '../request/batch.js';
import { pageSize } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import type { Connection } from './connection.js';
import { countOf, partsOf, selectApart, withMemoryFallback } from './counting.js';
import { instancesOf } from './nodes.js';
import { aggregate, ITEM, limitedTo, OWNER, type Selection } from './selection.js';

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

/** How many members have a predicate, or a predicate with a value. */
interface Tally {
  readonly predicate: Term;
  readonly value: Term | undefined;
  readonly count: number;
}

const BYTES_PER_TALLY = 200;
/** A facet with more members than this gets a query of its own, which fetches only its most common values. */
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
  const tallies = await countBy([PREDICATE], selection, only, size, scope);
  return connections.map(({ index }) =>
    tallies[index].slice(0, size).map(({ count, predicate }) => ({ predicate, count, selection, index })),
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
    const tallies = await countBy([PREDICATE, VALUE], selection, predicates, limit, scope);
    const byPredicate = new Map(unique(tallies).map((own) => [own, groupBy(own, ({ predicate }) => predicate)]));
    for (const facet of batch) {
      const mostCommon = byPredicate.get(tallies[facet.index])?.get(facet.predicate)?.slice(0, size) ?? [];
      values.set(
        facet,
        mostCommon.map(({ count, value }) => ({ node: value as Term, count })),
      );
    }
  }
  return facets.map((facet) => values.get(facet) ?? []);
}

/** The tallies of each parent, the highest count first. With one parent, it may stop after `limit` of them. */
function countBy(
  keys: readonly Variable[],
  selection: Selection,
  predicates: readonly Term[] | undefined,
  limit: number,
  scope: Scope,
): Promise<Tally[][]> {
  const names = keys.map(({ name }) => name);
  const countsIn = (where: Algebra): Algebra => {
    const inputs: Algebra[] = [distinct(where, [OWNER.name, ITEM.name]), pattern(ITEM, PREDICATE, VALUE)];
    if (predicates) inputs.push(oneOf(PREDICATE.name, predicates));
    const aggregates = [aggregate('COUNT', ITEM, 'count')];
    return { kind: 'group', input: join(inputs), keys: [OWNER.name, ...names], aggregates };
  };
  const read = async (counts: Algebra): Promise<Tally[][]> => {
    const rows = await selectApart(selection, counts, ['count', ...names], scope);
    const toTally = ([, count, predicate, value]: Row): Tally => ({
      predicate: predicate as Term,
      value,
      count: countOf(count),
    });
    // Parents that repeat share their list.
    const tallies = new Map(unique(rows).map((own) => [own, own.map(toTally)]));
    return rows.map((own) => tallies.get(own) ?? []);
  };
  const sorted: Algebra = {
    kind: 'orderBy',
    input: countsIn(selection.where),
    keys: [
      { expression: variable('count'), descending: true },
      ...keys.map((expression) => ({ expression, descending: false })),
    ],
  };
  return withMemoryFallback(
    () => read(limitedTo(limit, sorted, selection)),
    () => sumOfParts(selection, (part) => read(countsIn(part)), scope),
  );
}

/** Needs memory for each different tally, but not for each member. */
async function sumOfParts(
  selection: Selection,
  read: (part: Algebra) => Promise<Tally[][]>,
  scope: Scope,
): Promise<Tally[][]> {
  const sums = selection.owners.map(() => new Map<string, Tally>());
  for await (const part of partsOf(selection, scope)) {
    for (const [parent, tallies] of (await read(part)).entries()) {
      for (const tally of tallies) {
        const key = `${tally.predicate} ${tally.value}`;
        const sum = sums[parent].get(key);
        if (!sum) scope.budget.reserve(BYTES_PER_TALLY + key.length);
        sums[parent].set(key, { ...tally, count: tally.count + (sum?.count ?? 0) });
      }
    }
  }
  return sums.map((own) => {
    // `facetValuesOf` groups the tallies by predicate, so only their last key has to break ties.
    const byLastKey = groupBy(own.values(), ({ predicate, value }) => value ?? predicate);
    const ordered = sortedTerms([...byLastKey.keys()]).flatMap((key) => byLastKey.get(key) ?? []);
    return ordered.sort((left, right) => right.count - left.count);
  });
}
