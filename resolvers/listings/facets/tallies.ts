import { groupBy, unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import type { Algebra } from '../../../kgsql/algebra/algebra.js';
import { distinct, join, oneOf, pattern, variable } from '../../../kgsql/algebra/build.js';
import type { Row } from '../../../kgsql/api.js';
import { sortedTerms } from '../../nodes/term-order.js';
import type { Scope } from '../../request/scope.js';
import { countOf, partsOf, selectApart, withMemoryFallback } from '../counting.js';
import { aggregate, ITEM, limitedTo, OWNER, type Selection } from '../selection.js';

/** How many members have a predicate, or a predicate with a value. */
export interface Tally {
  readonly predicate: Term;
  readonly value: Term | undefined;
  readonly count: number;
}

const BYTES_PER_TALLY = 200;
const PREDICATE = variable('facetPredicate');
const VALUE = variable('facetValue');

/** The tallies of each parent, the highest count first. With one parent, it may stop after `limit` of them. */
export function countBy(
  by: 'predicate' | 'value',
  selection: Selection,
  predicates: readonly Term[] | undefined,
  limit: number,
  scope: Scope,
): Promise<Tally[][]> {
  const keys = by === 'predicate' ? [PREDICATE] : [PREDICATE, VALUE];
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
