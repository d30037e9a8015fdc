import { createHash } from 'node:crypto';
import type { Term } from '../../core/terms/term.js';
import type { Aggregate, Algebra, Expression, SortKey } from '../../kgsql/algebra/algebra.js';
import { call, constant, distinct, join, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Reader } from '../../kgsql/api.js';
import { compareTerms } from '../../kgsql/derived/sort-terms.js';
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

/** A member's values of the sort keys. The last is the member itself, so there are no ties. */
export type Keys = readonly (Term | undefined)[];

/** The order of a listing. */
export interface Sorting {
  /** As cursors name it. */
  readonly name: string;
  readonly columns: readonly SortColumn[];
  readonly keys: readonly Key[];
  /** Gives one row for each member of `where`, which binds the keys. */
  keyed(where: Algebra): Algebra;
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
  const sorting = sortingOf(await columnsOf(orderings, scope), selection.isRanked ?? false);
  const rows = await readKeys(selection, sorting, rangeOf(request, sorting), await scope.reader());
  return rows.map((own) => sliceOfKeys(own, sorting));
}

/** An ordering without a predicate sorts by `ownValue`. */
export async function columnsOf(orderings: readonly Ordering[], scope: Scope, ownValue = ITEM): Promise<SortColumn[]> {
  const columns: SortColumn[] = [];
  for (const [index, { predicate, direction }] of orderings.entries()) {
    const value = predicate == null ? ownValue : variable(`sortValue${index}`);
    const term = predicate == null ? undefined : (await scope.ids()).term(predicate, 'orderBy.predicate');
    const source = term && pattern(ITEM, constant(term), value);
    columns.push({ name: predicate ?? undefined, descending: direction === 'descending', source, value });
  }
  return columns;
}

export function sortingOf(columns: readonly SortColumn[], isRanked: boolean): Sorting {
  checkCount(columns.length, MAX_ORDERINGS, 'sort keys', 'orderBy');
  const { keys } = withSortKeys(join([]), columns, isRanked);
  return {
    name: orderName(columns),
    columns,
    keys: [...keys, { name: ITEM.name, descending: false }],
    keyed: (where) => withSortKeys(where, columns, isRanked).input,
  };
}

/** A `SliceRequest` whose cursor has been checked. */
export interface KeyRange extends Omit<SliceRequest, 'after'> {
  readonly after: Keys | undefined;
}

/** A cursor holds the values of all the keys, so it still works after its row, or any other, has been deleted. */
export function rangeOf({ after, ...rest }: SliceRequest, { name, keys }: Sorting): KeyRange {
  if (after && (after.order !== name || after.keys.length !== keys.length)) throw foreignCursor(after);
  return { ...rest, after: after?.keys.map((key) => (key ?? undefined) as Term | undefined) };
}

/** Keyset paging of a selection, by sorting all its members. */
export async function readKeys(
  selection: Selection,
  { keys, keyed }: Sorting,
  { after, descending: isReversed, limit }: KeyRange,
  reader: Reader,
): Promise<Keys[][]> {
  const sorted: Algebra = {
    kind: 'orderBy',
    input: keyed(selection.where),
    keys: keys.map(
      ({ name, descending }): SortKey => ({ expression: variable(name), descending: descending !== isReversed }),
    ),
    after,
  };
  const names = keys.map(({ name }) => name);
  const rows = await rowsByOwner(selection, limitedTo(limit, sorted, selection), names, reader);
  return rows.map((own) => own.map((row) => row.slice(1)));
}

export function sliceOfKeys(rows: readonly Keys[], { name }: Sorting): Slice<Term> {
  return sliceOf(rows, itemOf, (keys) => encodeCursor(name, keys));
}

export function itemOf(keys: Keys): Term {
  return keys.at(-1) as Term;
}

/** Compares as the listing sorts, by as many keys as `b` has. */
export function compareKeys(a: Keys, b: Keys, { keys }: Pick<Sorting, 'keys'>): number {
  for (let index = 0; index < b.length; index++) {
    const order = compareTerms(a[index], b[index], index === keys.length - 1);
    if (order !== 0) return keys[index].descending ? -order : order;
  }
  return 0;
}

function orderName(columns: readonly SortColumn[]): string {
  const serialized = JSON.stringify(columns.map(({ name, descending }) => [name, descending]));
  return createHash('sha256').update(serialized).digest('base64url').slice(0, 6);
}

function withSortKeys(
  where: Algebra,
  columns: readonly SortColumn[],
  isRanked: boolean,
): { input: Algebra; keys: Key[] } {
  const grouped = (input: Algebra, aggregates: Aggregate[]): Algebra => {
    return { kind: 'group', input, keys: [OWNER.name, ITEM.name], aggregates };
  };
  if (columns.length === 0) {
    if (!isRanked) return { input: distinct(where, [OWNER.name, ITEM.name]), keys: [] };
    const input = grouped(where, [aggregate('MIN', RANK, 'bestRank')]);
    return { input, keys: [{ name: 'bestRank', descending: false }] };
  }

  let input = where;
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
