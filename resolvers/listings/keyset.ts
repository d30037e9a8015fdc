import { createHash } from 'node:crypto';
import type { Term } from '../../core/terms/term.js';
import type { Aggregate, Algebra, Expression, SortKey } from '../../kgsql/algebra/algebra.js';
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

/** One value to sort by. Members without it come last, in both directions. */
export interface SortColumn {
  /** Tells this column from others, so that a cursor of another order is refused. */
  readonly name: string | undefined;
  readonly descending: boolean;
  /** Binds the variables of `value` for an `ITEM`, unless the selection does. */
  readonly source: Algebra | undefined;
  readonly value: Expression;
  /** Which of several values counts. By default, the one that comes first. */
  readonly pick?: 'MIN' | 'MAX';
  /** The keys that stand for the value, if it does not sort as it is. */
  keysOf?(value: Expression): Expression[];
}

export async function readSelection(
  selection: Selection,
  orderings: readonly Ordering[],
  request: SliceRequest,
  scope: Scope,
): Promise<Slice<Term>[]> {
  const columns: SortColumn[] = [];
  for (const [index, { predicate, direction }] of orderings.entries()) {
    const value = predicate == null ? (selection.ownValue ?? ITEM) : variable(`sortValue${index}`);
    const term = predicate == null ? undefined : (await scope.ids()).term(predicate, 'orderBy.predicate');
    const source = term && pattern(ITEM, constant(term), value);
    columns.push({ name: predicate ?? undefined, descending: direction === 'descending', source, value });
  }
  return readSorted(selection, columns, request, scope);
}

/**
 * Keyset paging of a selection. The last sort key is the item itself, so there are no ties. A cursor holds the values of
 * all the keys, so it still works after its row, or any other, has been deleted.
 */
export async function readSorted(
  selection: Selection,
  columns: readonly SortColumn[],
  { after, descending: isReversed, limit }: SliceRequest,
  scope: Scope,
): Promise<Slice<Term>[]> {
  checkCount(columns.length, MAX_ORDERINGS, 'sort keys', 'orderBy');
  const keyed = withSortKeys(selection, columns);
  const keys = [...keyed.keys, { name: ITEM.name, descending: false }];
  const order = orderName(columns);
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

function orderName(columns: readonly SortColumn[]): string {
  const serialized = JSON.stringify(columns.map(({ name, descending }) => [name, descending]));
  return createHash('sha256').update(serialized).digest('base64url').slice(0, 6);
}

function withSortKeys(selection: Selection, columns: readonly SortColumn[]): Keyed {
  const grouped = (input: Algebra, aggregates: Aggregate[]): Algebra => {
    return { kind: 'group', input, keys: [OWNER.name, ITEM.name], aggregates };
  };
  if (columns.length === 0) {
    if (!selection.isRanked) return { input: distinct(selection.where, [OWNER.name, ITEM.name]), keys: [] };
    const input = grouped(selection.where, [aggregate('MIN', RANK, 'bestRank')]);
    return { input, keys: [{ name: 'bestRank', descending: false }] };
  }

  let input = selection.where;
  for (const { source: right } of columns) if (right) input = { kind: 'leftJoin', left: input, right, conditions: [] };
  const aggregates = columns.map(({ value, descending, pick = descending ? 'MAX' : 'MIN' }, index) =>
    aggregate(pick, value, `key${index}`),
  );
  input = grouped(input, aggregates);
  const keys: Key[] = [];
  const addKey = (expression: Expression, descending: boolean): void => {
    const name = expression.kind === 'variable' ? expression.name : `computedKey${keys.length}`;
    if (expression.kind !== 'variable') input = { kind: 'extend', input, variable: name, expression };
    keys.push({ name, descending });
  };
  for (const [index, { descending, keysOf }] of columns.entries()) {
    const value = variable(`key${index}`);
    addKey(call('BOUND', value), true);
    for (const key of keysOf?.(value) ?? [value]) addKey(key, descending);
  }
  return { input, keys };
}
