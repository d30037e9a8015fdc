import { once } from '../../core/runtime/collections.js';
import type { Selector, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Algebra, Operand } from '../../kgsql/algebra/algebra.js';
import { constant, pattern, variable } from '../../kgsql/algebra/build.js';
import { type GraphNode, termOf } from '../nodes/graph-node.js';
import { statementsById } from '../nodes/lookups.js';
import { deletedStatement } from '../nodes/nodes.js';
import type { Optional } from '../request/batch.js';
import type { PatternArguments } from '../request/ids.js';
import type { Scope } from '../request/scope.js';
import { type Connection, connectionsOf, type Listing } from './connection.js';
import { constraintOf } from './filter.js';
import { columnsOf } from './keyset.js';
import { type Criteria, Members } from './members.js';
import type { Slice } from './paging.js';
import { refinedListing } from './refined.js';
import { ITEM, isRefined, type ListingArguments, ownedBy } from './selection.js';
import { readStatements } from './store-pages.js';

type LinkArguments = ListingArguments & Optional<{ predicate: string }>;

/** The parents of a listing, and the slot in which its statements have them. */
interface Parents {
  readonly slot: 'subject' | 'object';
  readonly terms: readonly Term[];
}

/** What an ordering without a predicate sorts by. If the object is given it is unbound, and all statements tie. */
const OBJECT = variable('object');

export async function listStatements(
  args: ListingArguments & PatternArguments,
  scope: Scope,
): Promise<Connection<Statement>> {
  return statementConnections((await scope.ids()).selector(args), undefined, args, scope)[0];
}

export function outgoingOf(
  nodes: readonly GraphNode[],
  args: LinkArguments,
  scope: Scope,
): Promise<Connection<Statement>[]> {
  return linksOf({ slot: 'subject', terms: nodes.map(termOf) }, args, scope);
}

export function incomingOf(
  nodes: readonly GraphNode[],
  args: LinkArguments,
  scope: Scope,
): Promise<Connection<Statement>[]> {
  return linksOf({ slot: 'object', terms: nodes.map(termOf) }, args, scope);
}

async function linksOf(parents: Parents, args: LinkArguments, scope: Scope): Promise<Connection<Statement>[]> {
  return statementConnections(args.predicate == null ? {} : (await scope.ids()).selector(args), parents, args, scope);
}

function statementConnections(
  shared: Selector,
  parents: Parents | undefined,
  args: ListingArguments,
  scope: Scope,
): Connection<Statement>[] {
  const selectors = selectorsOf(shared, parents);
  const members = once(async () => new Members(await criteriaOf(shared, parents, args, scope), scope));
  const refined = refinedListing(members, () => columnsOf(args.orderBy ?? [], scope, OBJECT));
  const listing: Listing<Statement> = isRefined(args)
    ? { ...refined, read: async (request) => asStatements(await refined.read(request), scope) }
    : {
        ...refined,
        read: (request) => readStatements(selectors, request, scope),
        counts: async () => (await scope.reader()).snapshot.countStatements(selectors),
      };
  return connectionsOf(selectors.length, listing, args, scope);
}

function selectorsOf(shared: Selector, parents: Parents | undefined): Selector[] {
  if (!parents) return [shared];
  const { predicate } = shared;
  return parents.terms.map((term) => {
    const selector = parents.slot === 'subject' ? { subject: term } : { object: term };
    return predicate ? { ...selector, predicate } : selector;
  });
}

async function criteriaOf(
  selector: Selector,
  parents: Parents | undefined,
  { where, entailment }: ListingArguments,
  scope: Scope,
): Promise<Criteria> {
  const constraint = constraintOf(ITEM, where, await scope.ids());
  const matching = (owner?: Operand): Algebra => {
    const operand = (slot: 'subject' | 'predicate' | 'object'): Operand => {
      if (owner && slot === parents?.slot) return owner;
      return selector[slot] ? constant(selector[slot]) : variable(slot);
    };
    const input = pattern(operand('subject'), operand('predicate'), operand('object'), ITEM);
    return selector.graph ? { kind: 'graph', name: constant(selector.graph), input } : input;
  };
  const owned = parents ? ownedBy(parents.terms, matching) : { where: matching(), owners: [undefined] };
  const { subject, predicate, object, graph } = selector;
  const isExtent = !parents && !subject && !graph && entailment !== 'rdfs';
  return {
    listed: owned.where,
    constraint,
    search: undefined,
    owners: owned.owners,
    entailment: entailment ?? undefined,
    extent: async () => (isExtent ? { slot: 'id', selectors: [{ predicate, object }] } : undefined),
    // With entailment, a statement may match through another predicate, or with its ends in other slots.
    candidates: async () =>
      selectorsOf(selector, parents).map((own) => ({ statements: entailment === 'rdfs' ? {} : own })),
  };
}

async function asStatements(slices: readonly Slice<Term>[], scope: Scope): Promise<Slice<Statement>[]> {
  const ids = slices.flatMap(({ items }) => items);
  const stored = await statementsById(await scope.reader(), ids);
  return slices.map((slice) => ({ ...slice, items: slice.items.map((id) => stored.get(id) ?? deletedStatement(id)) }));
}
