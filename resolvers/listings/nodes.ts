import { once } from '../../core/runtime/collections.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra } from '../../kgsql/algebra/algebra.js';
import { exists, pattern, variable } from '../../kgsql/algebra/build.js';
import type { GraphNode } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import { anyOf } from './comparisons.js';
import { type Connection, connectionsOf, totalCountsOf } from './connection.js';
import { countMembers } from './counting.js';
import { constrained, constraintOf } from './filter.js';
import { countInstances, instanceSelection, readInstances } from './instances.js';
import { readSelection } from './keyset.js';
import type { Slice, SliceRequest } from './paging.js';
import { searchPattern } from './search.js';
import { type Candidates, ITEM, isRefined, type ListingArguments, type Selection } from './selection.js';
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
  const selection = once(() => selectNodes(types, args, scope));
  const isPlain = !isRefined(args) && !args.search?.trim();
  const read = async (request: SliceRequest): Promise<Slice<GraphNode>[]> => {
    if (!isPlain) return readSelection(await selection(), args.orderBy ?? [], request, scope);
    return types ? readInstances(types, request, scope) : readTerms([{ kind: 'subjects' }], request, scope);
  };
  const counts = async (): Promise<number[]> =>
    isPlain && types ? countInstances(types, scope) : countMembers(await selection(), scope);
  return connectionsOf(types?.length ?? 1, { read, counts, selection }, args, scope);
}

async function selectNodes(
  types: readonly Term[] | undefined,
  { search, where, entailment }: NodeArguments,
  scope: Scope,
): Promise<Selection> {
  const constraint = constraintOf(ITEM, where, await scope.ids());
  const typed = types && instanceSelection(types, scope);
  const searched = search?.trim() ? await searchPattern(search, await scope.reader()) : undefined;
  const inputs = [typed?.where, searched].filter((input): input is Algebra => input !== undefined);
  if (inputs.length === 0) {
    if (constraint.patterns.length === 0) inputs.push(IS_SUBJECT);
    else if (constraint.patterns.every(({ kind }) => kind === 'values')) constraint.tests.push(IS_IN_USE);
  }
  return {
    where: constrained(inputs, constraint),
    owners: typed?.owners ?? [undefined],
    entailment: entailment ?? undefined,
    isRanked: searched !== undefined,
    async candidates(): Promise<readonly Candidates[] | undefined> {
      if (entailment === 'rdfs') return undefined;
      if (typed) return typed.candidates?.();
      const followsProperty = where?.some(({ predicate, inverse }) => predicate != null && !inverse);
      return searched || followsProperty || inputs.includes(IS_SUBJECT) ? [{ terms: { kind: 'subjects' } }] : undefined;
    },
  };
}
