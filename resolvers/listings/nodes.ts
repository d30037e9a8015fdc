import { once } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import { exists, pattern, variable } from '../../kgsql/algebra/build.js';
import type { GraphNode } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { anyOf } from './comparisons.js';
import { type Connection, connectionsOf, type Listing, totalCountsOf } from './connection.js';
import { constraintOf } from './filter.js';
import { ALL_SUBJECTS } from './indexed/extent.js';
import { countInstances, instanceExtent, instanceSelection, readInstances } from './instances.js';
import { columnsOf } from './keyset.js';
import { type Criteria, Members } from './members.js';
import { refinedListing } from './refined.js';
import { ITEM, isRefined, type ListingArguments } from './selection.js';
import { readTerms } from './store-pages.js';

type NodeArguments = ListingArguments & Optional<{ search: string }>;

const [OTHER, PREDICATE, ANOTHER] = ['other', 'predicate', 'another'].map(variable);
const IS_SUBJECT = pattern(ITEM, PREDICATE, OTHER);
const IS_IN_USE = anyOf(
  [
    IS_SUBJECT,
    pattern(OTHER, PREDICATE, ITEM),
    pattern(OTHER, ITEM, ANOTHER),
    pattern(OTHER, PREDICATE, ANOTHER, ITEM),
  ].map(exists),
);

export async function listNodes(
  args: NodeArguments & Optional<{ type: string }>,
  scope: Scope,
): Promise<Connection<GraphNode>> {
  const types = args.type == null ? undefined : [(await scope.ids()).term(args.type, 'type')];
  return nodeConnections(types, args, scope)[0];
}

export async function instancesOf(
  types: readonly Term[],
  args: NodeArguments,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  return nodeConnections(types, args, scope);
}

export function instanceCountsOf(types: readonly Term[], args: ListingArguments, scope: Scope): Promise<number[]> {
  return totalCountsOf(nodeConnections(types, args, scope));
}

function nodeConnections(
  types: readonly Term[] | undefined,
  args: NodeArguments,
  scope: Scope,
): Connection<GraphNode>[] {
  const members = once(async () => new Members(await criteriaOf(types, args, scope), scope));
  const listing = refinedListing(members, () => columnsOf(args.orderBy ?? [], scope));
  if (isRefined(args) || args.search?.trim()) return connectionsOf(types?.length ?? 1, listing, args, scope);
  const plain: Listing<GraphNode> = {
    ...listing,
    read: (request) =>
      types ? readInstances(types, request, scope) : readTerms([{ kind: 'subjects' }], request, scope),
    counts: () => (types ? countInstances(types, scope) : listing.counts()),
  };
  return connectionsOf(types?.length ?? 1, plain, args, scope);
}

async function criteriaOf(
  types: readonly Term[] | undefined,
  { search, where, entailment }: NodeArguments,
  scope: Scope,
): Promise<Criteria> {
  const constraint = constraintOf(ITEM, where, await scope.ids());
  const shared = { constraint, search: search?.trim() || undefined, entailment: entailment ?? undefined };
  const isInferred = entailment === 'rdfs';
  if (types) {
    const { where: listed, owners, candidates } = instanceSelection(types, scope);
    return {
      ...shared,
      listed,
      owners,
      ...(!isInferred && { candidates, extent: () => instanceExtent(types, scope) }),
    };
  }
  const { patterns, tests } = constraint;
  const listed = shared.search || patterns.length > 0 ? undefined : IS_SUBJECT;
  const followsProperty = where?.some(({ predicate, inverse }) => predicate != null && !inverse);
  const areSubjects = !isInferred && Boolean(shared.search || followsProperty || listed);
  const mayBeUnused = !shared.search && !listed && patterns.every(({ kind }) => kind === 'values');
  return {
    ...shared,
    listed,
    owners: [undefined],
    constraint: mayBeUnused ? { patterns, tests: [...tests, IS_IN_USE] } : constraint,
    ...(areSubjects && { candidates: async () => [{ terms: { kind: 'subjects' } }], extent: async () => ALL_SUBJECTS }),
  };
}
