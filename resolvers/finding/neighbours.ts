import { once } from '../../core/runtime/collections.js';
import type { Algebra } from '../../kgsql/algebra/algebra.js';
import { call, filter } from '../../kgsql/algebra/build.js';
import { type Connection, connectionsOf, type Listing } from '../listings/connection.js';
import { countMembers } from '../listings/counting.js';
import { constrained, constraintOf, type Filter } from '../listings/filter.js';
import { readSelection } from '../listings/keyset.js';
import { ITEM, type ListingArguments, OWNER, ownedBy, RANK, type Selection } from '../listings/selection.js';
import { type GraphNode, termOf } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { searchOf, type WalkArguments } from './walk.js';

export async function neighboursOf(
  nodes: readonly GraphNode[],
  args: ListingArguments & WalkArguments & Optional<{ hops: number; via: Filter[] }>,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  const walk = { ...args, filters: args.via, argument: 'via', max: notNegative(args.hops ?? 1, 'hops') };
  const entailment = args.entailment ?? undefined;
  const selection = once(async (): Promise<Selection> => {
    const ids = await scope.ids();
    const { where, owners } = ownedBy(nodes.map(termOf), (origin) =>
      filter({ ...searchOf(origin, ITEM, walk, ids), length: RANK.name }, call('!', call('SAMETERM', ITEM, origin))),
    );
    const reached = entailment === 'rdfs' ? await evaluated(where, scope) : where;
    return { where: constrained([reached], constraintOf(ITEM, args.where, ids)), owners, entailment, isRanked: true };
  });
  const listing: Listing<GraphNode> = {
    read: async (request) => readSelection(await selection(), args.orderBy ?? [], request, scope),
    counts: async () => countMembers(await selection(), scope),
    selection,
  };
  return connectionsOf(nodes.length, listing, args, scope);
}

/** Entailment is for the listing's filters and order. The walk crosses only stored statements, so it runs apart from them. */
async function evaluated(walks: Algebra, scope: Scope): Promise<Algebra> {
  const variables = [OWNER.name, ITEM.name, RANK.name];
  return {
    kind: 'values',
    variables,
    rows: await (await scope.reader()).select(walks, variables, { localOnly: true }),
  };
}
