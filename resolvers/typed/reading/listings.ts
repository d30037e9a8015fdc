import { once, unique } from '../../../core/runtime/collections.js';
import type { Term } from '../../../core/terms/term.js';
import { type Connection, connectionsOf, type Listing } from '../../listings/connection.js';
import { countMembers } from '../../listings/counting.js';
import { encodeCursor, keyOf } from '../../listings/cursor.js';
import { classExtent } from '../../listings/indexed/extent.js';
import { countInstances, instanceExtent, instanceSelection, readInstances } from '../../listings/instances.js';
import { type Criteria, Members } from '../../listings/members.js';
import { type PageArguments, type Slice, type SliceRequest, sliceOf } from '../../listings/paging.js';
import { refinedListing } from '../../listings/refined.js';
import { ITEM, ownedBy, type Selection } from '../../listings/selection.js';
import { readStatements, readTerms, TERM_ORDER } from '../../listings/store-pages.js';
import { type GraphNode, termOf } from '../../nodes/graph-node.js';
import type { Optional } from '../../request/batch.js';
import { badArgument, notNegative } from '../../request/inputs.js';
import type { Scope } from '../../request/scope.js';
import { type EntityType, type Facts, isEntity, type Property, stepOf, type ValueType } from '../model/model.js';
import { valuesAlong } from './fields.js';
import { type OrderBy, sortColumnsOf } from './order.js';
import { Patterns } from './patterns.js';
import { type Where, WhereCompiler } from './where.js';

export type ListArguments = PageArguments &
  Optional<{ where: Where; orderBy: OrderBy[]; search: string; offset: number }>;

/** What a connection lists before it is filtered and sorted. */
interface Unrefined extends Pick<Selection, 'where' | 'owners' | 'candidates'>, Pick<Criteria, 'extent'> {
  /** Reads them without a query, where that can be done. */
  readonly direct?: Listing<GraphNode> | undefined;
}

export async function listInstances(
  type: EntityType,
  args: ListArguments,
  scope: Scope,
): Promise<Connection<GraphNode>> {
  const patterns = new Patterns();
  const unrefined: Unrefined =
    type.kind === 'class' && type.classes.length === 1
      ? {
          ...instanceSelection(type.classes, scope),
          extent: () => instanceExtent(type.classes, scope),
          direct: {
            read: (request) => readInstances(type.classes, request, scope),
            counts: () => countInstances(type.classes, scope),
          },
        }
      : {
          where: patterns.instance(type, ITEM),
          owners: [undefined],
          extent: async () => (type.kind === 'class' ? classExtent(type.classes) : undefined),
        };
  return (await connect(type, unrefined, patterns, args, scope))[0];
}

export function linksOf(
  property: Property,
  nodes: readonly GraphNode[],
  args: ListArguments,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  const [parents, patterns, step] = [nodes.map(termOf), new Patterns(), stepOf(property.path)];
  const owned = ownedBy(parents, (owner) => patterns.along(property.path, owner, ITEM));
  if (step?.isInverse) {
    const listings = parents.map((object) => ({ kind: 'subjectsOf' as const, predicate: step.predicate, object }));
    const members = { ...owned, candidates: async () => listings.map((terms) => ({ terms })) };
    const direct: Listing<GraphNode> = {
      read: (request) => readTerms(listings, request, scope),
      counts: () => countMembers({ ...members, entailment: undefined }, scope),
    };
    return connect(property.type, { ...members, direct }, patterns, args, scope);
  }
  // No index lists the different objects of a subject, so all are read.
  const lists = once(async () => {
    const values = await valuesAlong(property.path, parents, scope);
    const sorted = new Map([...values].map(([parent, terms]) => [parent, unique(terms).sort()]));
    return parents.map((parent) => sorted.get(parent) ?? []);
  });
  const direct: Listing<GraphNode> = {
    read: async (request) => (await lists()).map((terms) => sliceOfSorted(terms, request)),
    counts: async () => (await lists()).map(({ length }) => length),
  };
  return connect(property.type, { ...owned, direct }, patterns, args, scope);
}

export function factsOf(
  facts: Facts,
  nodes: readonly GraphNode[],
  args: ListArguments,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  const [parents, patterns, { predicate }] = [nodes.map(termOf), new Patterns(), facts.type];
  const selectors = parents.map((node) =>
    facts.isInverse ? { predicate, object: node } : { subject: node, predicate },
  );
  const unrefined: Unrefined = {
    ...ownedBy(parents, (owner) => patterns.fact(facts, owner, ITEM)),
    candidates: async () => selectors.map((statements) => ({ statements })),
    direct: {
      read: (request) => readStatements(selectors, request, scope),
      counts: async () => (await scope.reader()).snapshot.countStatements(selectors),
    },
  };
  return connect(facts.type, unrefined, patterns, args, scope);
}

async function connect(
  type: ValueType,
  { direct, where: listed, ...unrefined }: Unrefined,
  patterns: Patterns,
  args: ListArguments,
  scope: Scope,
): Promise<Connection<GraphNode>[]> {
  const condition = args.where
    ? new WhereCompiler(patterns, await scope.ids()).compile(type, ITEM, args.where, 'where')
    : undefined;
  const columns = isEntity(type) ? sortColumnsOf(type, args.orderBy ?? [], patterns) : [];
  const search = args.search?.trim() || undefined;
  const constraint = condition ?? { patterns: [], tests: [] };
  const members = once(
    async () => new Members({ ...unrefined, listed, constraint, search, entailment: undefined }, scope),
  );
  const refined = refinedListing(members, async () => columns);
  const unfiltered = condition || search ? undefined : direct;
  const listing: Listing<GraphNode> = {
    ...refined,
    read: unfiltered && columns.length === 0 ? unfiltered.read : refined.read,
    counts: unfiltered?.counts ?? refined.counts,
  };
  return connectionsFrom(offsetOf(args, scope), unrefined.owners.length, listing, args, scope);
}

function offsetOf({ offset, last, before }: ListArguments, scope: Scope): number {
  if (!offset) return 0;
  if (last != null || before != null) throw badArgument('offset', 'It cannot be combined with "last" or "before".');
  // What is skipped is read all the same.
  scope.operation.charge(notNegative(offset, 'offset'));
  return offset;
}

function connectionsFrom<Item>(
  offset: number,
  parents: number,
  listing: Listing<Item>,
  args: PageArguments,
  scope: Scope,
): Connection<Item>[] {
  if (offset === 0) return connectionsOf(parents, listing, args, scope);
  const read = async (request: SliceRequest): Promise<Slice<Item>[]> => {
    const slices = await listing.read({ ...request, limit: request.limit + offset });
    return slices.map((slice) => ({
      items: slice.items.slice(offset),
      cursorAt: (index) => slice.cursorAt(index + offset),
    }));
  };
  const connections = connectionsOf(parents, { ...listing, read }, args, scope);
  const [{ listing: shared }] = connections;
  const pages = once(async () => (await shared.pages()).map((page) => ({ ...page, hasPreviousPage: true })));
  const skipping = { ...shared, pages };
  return connections.map(({ index }) => ({ listing: skipping, index }));
}

function sliceOfSorted(terms: readonly Term[], { after, descending, limit }: SliceRequest): Slice<Term> {
  const key = keyOf(after, TERM_ORDER);
  const rest = key === undefined ? terms : terms.filter((term) => (descending ? term < key : term > key));
  const items = descending ? rest.slice(-limit).reverse() : rest.slice(0, limit);
  return sliceOf(
    items,
    (term) => term,
    (term) => encodeCursor(TERM_ORDER, [term]),
  );
}
