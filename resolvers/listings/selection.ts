import { groupBy, unique } from '../../core/runtime/collections.js';
import { type Term, textOf } from '../../core/terms/term.js';
import type { Aggregate, Algebra, Expression, Operand } from '../../kgsql/algebra/algebra.js';
import { constant, join, oneOf, variable } from '../../kgsql/algebra/build.js';
import type { Entailment, Row } from '../../kgsql/api.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import type { Filter } from './filter.js';
import type { PageArguments } from './paging.js';

/** The parent whose listing a row belongs to. Unbound where there is only one. */
export const OWNER = variable('owner');
export const ITEM = variable('item');
/** Where a selection binds it, items with a lower one come first. */
export const RANK = variable('rank');

export type Ordering = Optional<{ predicate: string; direction: 'ascending' | 'descending' }>;

export type ListingArguments = PageArguments &
  Optional<{ where: Filter[]; orderBy: Ordering[]; entailment: Entailment }>;

/** The members of several parents' listings, as algebra that may give a member more than once. */
export interface Selection {
  readonly where: Algebra;
  /** The value of `OWNER` for each parent. */
  readonly owners: readonly (Term | undefined)[];
  readonly entailment: Entailment | undefined;
  readonly isRanked?: boolean;
  /** What an ordering without a predicate sorts by, if not the item. */
  readonly ownValue?: Operand;
}

/** Whether the store's own paging cannot answer. */
export function isRefined({ where, orderBy, entailment }: ListingArguments): boolean {
  return Boolean(where?.length || orderBy?.length) || entailment === 'rdfs';
}

/** Where there is only one parent, `OWNER` stays unbound, and the engine can cut the page itself. */
export function ownersOf(parents: readonly Term[]): Selection['owners'] {
  return parents.every((parent) => parent === parents[0]) ? parents.map(() => undefined) : parents;
}

export function ownedBy(
  parents: readonly Term[],
  build: (owner: Operand) => Algebra,
): Pick<Selection, 'where' | 'owners'> {
  const owners = ownersOf(parents);
  if (owners[0] === undefined) return { where: build(constant(parents[0])), owners };
  return { where: join([oneOf(OWNER.name, unique(parents)), build(OWNER)]), owners };
}

export function aggregate(name: Aggregate['name'], argument: Expression, result: string): Aggregate {
  return { variable: result, name, argument, distinct: name === 'COUNT' };
}

/** Evaluates algebra over a selection, and gives each parent its rows, whose first column is `OWNER`. */
export async function rowsByOwner(
  { owners, entailment }: Selection,
  where: Algebra,
  variables: readonly string[],
  scope: Scope,
): Promise<Row[][]> {
  const reader = await scope.reader();
  // Plain listings cannot see federated sources, and a filter must not make a listing longer.
  const rows = await reader.select(where, [OWNER.name, ...variables], { entailment, localOnly: true });
  const groups = groupBy(rows, ([owner]) => owner);
  return owners.map((owner) => groups.get(owner) ?? []);
}

/** Keeps the first rows, unless they are shared among parents, which each need their own. */
export function limitedTo(limit: number, input: Algebra, { owners }: Selection): Algebra {
  return owners[0] === undefined ? { kind: 'slice', input, offset: 0, limit } : input;
}

export async function countMembers(selection: Selection, scope: Scope): Promise<number[]> {
  const aggregates = [aggregate('COUNT', ITEM, 'count')];
  const counted: Algebra = { kind: 'group', input: selection.where, keys: [OWNER.name], aggregates };
  const rows = await rowsByOwner(selection, counted, ['count'], scope);
  return rows.map(([row]) => (row ? countOf(row[1]) : 0));
}

export function countOf(integer: Term | undefined): number {
  return Number(textOf(integer as Term));
}
