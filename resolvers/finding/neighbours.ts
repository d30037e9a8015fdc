import { append, once, unique } from '../../core/runtime/collections.js';
import { literal, type Term } from '../../core/terms/term.js';
import { isLiteralId, type TermId } from '../../core/terms/term-id.js';
import { XSD } from '../../core/terms/vocabulary.js';
import type { Values } from '../../kgsql/algebra/algebra.js';
import { type Connection, connectionsOf, type Listing } from '../listings/connection.js';
import { countMembers } from '../listings/counting.js';
import { constrained, constraintOf } from '../listings/filter.js';
import { readSelection } from '../listings/keyset.js';
import { ITEM, type ListingArguments, OWNER, ownersOf, RANK, type Selection } from '../listings/selection.js';
import { type GraphNode, termOf } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { takeSteps, type Walk, type WalkArguments, walkOf } from './walk.js';

const BYTES_PER_NEIGHBOUR = 160;

export async function neighboursOf(
  nodes: readonly GraphNode[],
  args: ListingArguments & WalkArguments & Optional<{ hops: number }>,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  const hops = notNegative(args.hops ?? 1, 'hops');
  const selection = once(async (): Promise<Selection> => {
    const origins = nodes.map(termOf);
    const owners = ownersOf(origins);
    const constraint = constraintOf(ITEM, args.where, await scope.ids());
    const reached = await reach(
      await walkOf(args, scope),
      new Map(origins.map((origin, index) => [origin, owners[index]])),
      hops,
    );
    return {
      where: constrained([reached], constraint),
      owners,
      entailment: args.entailment ?? undefined,
      isRanked: true,
    };
  });
  const listing: Listing<GraphNode> = {
    read: async (request) => readSelection(await selection(), args.orderBy ?? [], request, scope),
    counts: async () => countMembers(await selection(), scope),
    selection,
  };
  return connectionsOf(nodes.length, listing, args, scope);
}

/** Searches breadth first from all the origins side by side, and ranks what each reaches by its distance. */
async function reach(walk: Walk, owners: ReadonlyMap<Term, Term | undefined>, hops: number): Promise<Values> {
  const { snapshot, budget } = walk.reader;
  const rows: (Term | undefined)[][] = [];
  let searches = [...owners].map(([origin, owner]) => {
    const frontier = [snapshot.terms.idOf(origin)];
    return { owner, frontier, seen: new Set(frontier) };
  });
  for (let distance = 1; distance <= hops && searches.length > 0; distance++) {
    const rank = literal(String(distance), XSD.integer);
    const links = new Map<TermId, TermId[]>();
    await takeSteps(walk, unique(searches.flatMap(({ frontier }) => frontier)), (from, to) => append(links, from, to));
    for (const search of searches) {
      const next: TermId[] = [];
      for (const from of search.frontier) {
        for (const to of links.get(from) ?? []) {
          if (search.seen.has(to)) continue;
          if (budget.shouldPause()) await budget.pause();
          budget.reserve(BYTES_PER_NEIGHBOUR);
          search.seen.add(to);
          rows.push([search.owner, snapshot.terms.termOf(to), rank]);
          if (!isLiteralId(to)) next.push(to);
        }
        if (budget.shouldPause()) await budget.pause();
      }
      search.frontier = next;
    }
    searches = searches.filter(({ frontier }) => frontier.length > 0);
  }
  return { kind: 'values', variables: [OWNER.name, ITEM.name, RANK.name], rows };
}
