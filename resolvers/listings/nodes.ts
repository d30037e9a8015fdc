import type { Algebra } from '../../kgsql/algebra/algebra.js';
import { exists, pattern, variable } from '../../kgsql/algebra/build.js';
import type { Term } from '../../storage/term.js';
import { RDF } from '../../storage/vocabulary.js';
import type { Optional } from '../batch.js';
import { once } from '../collections.js';
import type { GraphNode } from '../graph-node.js';
import type { Scope } from '../scope.js';
import { classesAmong } from '../types.js';
import { anyOf } from './comparisons.js';
import {
  type Connection,
  connectionsOf,
  type Page,
  type PageRequest,
  pageRequest,
  totalCountsOf,
} from './connection.js';
import { constrained, constraintOf } from './filter.js';
import { pageSelection } from './keyset.js';
import { searchPattern } from './search.js';
import { countMembers, ITEM, isRefined, type ListingArguments, ownedBy, type Selection } from './selection.js';
import { pageStatements, pageTerms, STATEMENT_ORDER, TERM_ORDER } from './store-pages.js';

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
  const request = pageRequest(args, scope);
  const selection = once(() => selectNodes(types, args, scope));
  const pages = async (): Promise<Page<GraphNode>[]> => {
    if (isRefined(args) || args.search?.trim())
      return pageSelection(await selection(), args.orderBy ?? [], request, scope);
    return types ? pageInstances(types, request, scope) : pageTerms([{ kind: 'subjects' }], request, scope);
  };
  return connectionsOf(types?.length ?? 1, {
    pages,
    counts: async () => countMembers(await selection(), scope),
    selection,
  });
}

async function selectNodes(
  types: readonly Term[] | undefined,
  { search, where, entailment }: NodeArguments,
  scope: Scope,
): Promise<Selection> {
  const constraint = constraintOf(ITEM, where, await scope.ids());
  const typed = types && ownedBy(types, (type) => ({ kind: 'hasType', node: ITEM, type }));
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
  };
}

/** The store pages the instances of a pure class or property. Only the other types need the engine. */
async function pageInstances(types: readonly Term[], request: PageRequest, scope: Scope): Promise<Page<GraphNode>[]> {
  const orders = request.after ? types.map(() => request.after?.order) : await ordersFor(types, scope);
  const classes = types.filter((_, index) => orders[index] === TERM_ORDER);
  const properties = types.filter((_, index) => orders[index] === STATEMENT_ORDER);
  const others = types.filter((_, index) => orders[index] !== TERM_ORDER && orders[index] !== STATEMENT_ORDER);
  const pages = new Map<Term, Page<GraphNode>>();
  const add = async (some: readonly Term[], fetch: () => Promise<Page<GraphNode>[]>): Promise<void> => {
    if (some.length > 0) for (const [index, page] of (await fetch()).entries()) pages.set(some[index], page);
  };
  const listings = classes.map((object) => ({ kind: 'subjectsOf', predicate: RDF.type, object }) as const);
  const selectors = properties.map((predicate) => ({ predicate }));
  await add(classes, () => pageTerms(listings, request, scope));
  await add(properties, () => pageStatements(selectors, request, scope));
  await add(others, async () => pageSelection(await selectNodes(others, {}, scope), [], request, scope));
  return types.map((type) => pages.get(type) as Page<GraphNode>);
}

async function ordersFor(types: readonly Term[], scope: Scope): Promise<(string | undefined)[]> {
  const reader = await scope.reader();
  const { snapshot } = reader;
  const roles = await snapshot.rolesOf(types.map((type) => snapshot.terms.idOf(type)));
  const alsoClasses = await classesAmong(
    reader,
    types.filter((_, index) => roles[index].predicate),
  );
  return types.map((type, index) => {
    if (roles[index].datatype || alsoClasses.has(type)) return undefined;
    return roles[index].predicate ? STATEMENT_ORDER : TERM_ORDER;
  });
}
