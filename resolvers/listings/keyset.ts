import { createHash } from 'node:crypto';
import type { Term } from '../../core/terms/term.js';
import type { Aggregate, Algebra, SortKey } from '../../kgsql/algebra/algebra.js';
import { call, constant, distinct, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Row } from '../../kgsql/api.js';
import { checkCount } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { encodeCursor, foreignCursor } from './cursor.js';
import { type Slice, type SliceRequest, sliceOf } from './paging.js';
import { aggregate, ITEM, limitedTo, type Ordering, OWNER, RANK, rowsByOwner, type Selection } from './selection.js';

const MAX_ORDERINGS = 16;

interface Key {
  readonly name: string;
  readonly descending: boolean;
}

/** One row for each member, with its sort keys. */
interface Keyed {
  readonly input: Algebra;
  readonly keys: readonly Key[];
}

/**
 * Keyset paging of a selection. The last sort key is the item itself, so there are no ties. A cursor holds the values of
 * all the keys, so it still works after its row, or any other, has been deleted.
 */
export async function readSelection(
  selection: Selection,
  orderings: readonly Ordering[],
  { after, descending: isReversed, limit }: SliceRequest,
  scope: Scope,
): Promise<Slice<Term>[]> {
  checkCount(orderings.length, MAX_ORDERINGS, 'sort keys', 'orderBy');
  const keyed = await withSortKeys(selection, orderings, scope);
  const keys = [...keyed.keys, { name: ITEM.name, descending: false }];
  const order = orderName(orderings);
  if (after && (after.order !== order || after.keys.length !== keys.length)) throw foreignCursor(after);
  const sorted: Algebra = {
    kind: 'orderBy',
    input: keyed.input,
    keys: keys.map(
      ({ name, descending }): SortKey => ({ expression: variable(name), descending: descending !== isReversed }),
    ),
    after: after?.keys.map((key) => (key ?? undefined) as Term | undefined),
  };
  const names = keys.map(({ name }) => name);
  const rows = await rowsByOwner(selection, limitedTo(limit, sorted, selection), names, await scope.reader());
  const itemOf = (row: Row): Term => row[keys.length] as Term;
  return rows.map((own) => sliceOf(own, itemOf, (row) => encodeCursor(order, row.slice(1))));
}

function orderName(orderings: readonly Ordering[]): string {
  const serialized = JSON.stringify(
    orderings.map(({ predicate, direction }) => [predicate, direction === 'descending']),
  );
  return createHash('sha256').update(serialized).digest('base64url').slice(0, 6);
}

async function withSortKeys(selection: Selection, orderings: readonly Ordering[], scope: Scope): Promise<Keyed> {
  const grouped = (input: Algebra, aggregates: Aggregate[]): Algebra => {
    return { kind: 'group', input, keys: [OWNER.name, ITEM.name], aggregates };
  };
  if (orderings.length === 0) {
    if (!selection.isRanked) return { input: distinct(selection.where, [OWNER.name, ITEM.name]), keys: [] };
    const input = grouped(selection.where, [aggregate('MIN', RANK, 'bestRank')]);
    return { input, keys: [{ name: 'bestRank', descending: false }] };
  }

  const ids = await scope.ids();
  const keys: Key[] = [];
  const aggregates: Aggregate[] = [];
  let input = selection.where;
  for (const [index, { predicate, direction }] of orderings.entries()) {
    const descending = direction === 'descending';
    const value = predicate == null ? (selection.ownValue ?? ITEM) : variable(`sortValue${index}`);
    if (predicate != null) {
      const right = pattern(ITEM, constant(ids.term(predicate, 'orderBy.predicate')), value);
      input = { kind: 'leftJoin', left: input, right, conditions: [] };
    }
    aggregates.push(aggregate(descending ? 'MAX' : 'MIN', value, `key${index}`));
    keys.push({ name: `hasKey${index}`, descending: true }, { name: `key${index}`, descending });
  }
  input = grouped(input, aggregates);
  for (const index of orderings.keys()) {
    input = { kind: 'extend', input, variable: `hasKey${index}`, expression: call('BOUND', variable(`key${index}`)) };
  }
  return { input, keys };
}
