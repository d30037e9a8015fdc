import { groupBy, unique } from '../../core/runtime/collections.js';
import type { Selector } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Aggregate, Algebra, Expression, Operand } from '../../kgsql/algebra/algebra.js';
import { constant, join, oneOf, variable } from '../../kgsql/algebra/build.js';
import type { Entailment, Reader, Row } from '../../kgsql/api.js';
import type { TermListing } from '../../storage/statement-index.js';
import type { Optional } from '../request/batch.js';
import type { Filter } from './filter.js';
import type { PageArguments } from './paging.js';

/** The parent that a row belongs to, when one query answers for several. Unbound if there is only one parent. */
export const OWNER = variable('owner');
export const ITEM = variable('item');
/** The default sort key of a ranked selection, such as a search. Lower comes first. */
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
  /** For each parent, a superset of its members. Without it, any node may be a member. */
  candidates?(): Promise<readonly Candidates[] | undefined>;
}

/** Terms that a store can list from an index, each once: those of a listing, or the ids of some statements. */
export type Candidates = { readonly terms: TermListing } | { readonly statements: Selector };

/** Whether the listing needs a query, as the store's own paging cannot filter, sort or infer. */
export function isRefined({ where, orderBy, entailment }: ListingArguments): boolean {
  return Boolean(where?.length || orderBy?.length) || entailment === 'rdfs';
}

/** Where there is only one parent, `OWNER` stays unbound, so that the query can have a LIMIT. */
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
  reader: Reader,
): Promise<Row[][]> {
  // Plain listings cannot see federated sources, and a filter must not make a listing longer.
  const rows = await reader.select(where, [OWNER.name, ...variables], { entailment, localOnly: true });
  const groups = groupBy(rows, ([owner]) => owner);
  return owners.map((owner) => groups.get(owner) ?? []);
}

/** Adds a LIMIT, unless the rows are for several parents: then one parent's rows could crowd out another's. */
export function limitedTo(limit: number, input: Algebra, { owners }: Selection): Algebra {
  return owners[0] === undefined ? { kind: 'slice', input, offset: 0, limit } : input;
}
