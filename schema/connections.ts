import type { InterfaceRef, ObjectRef } from '@pothos/core';
import {
  type Connection,
  type Edge,
  edgesOf,
  itemsOf,
  type Page,
  pagesOf,
  totalCountsOf,
} from '../resolvers/listings/connection.js';
import { batched } from '../resolvers/request/batch.js';
import { builder, type SchemaTypes } from './builder.js';
import {
  NodeConnectionRef,
  NodeRef,
  StatementConnectionRef,
  StatementRef,
  TypeConnectionRef,
  TypeRef,
} from './refs.js';

const PageInfoRef = builder.objectRef<Page<unknown>>('PageInfo').implement({
  description: 'Where a page stands in its listing.',
  fields: (t) => ({
    hasNextPage: t.exposeBoolean('hasNextPage', { description: 'Whether more follows `endCursor`.' }),
    hasPreviousPage: t.exposeBoolean('hasPreviousPage', {
      description: 'Whether the page was asked for with `after`.',
    }),
    startCursor: t.string({
      nullable: true,
      description: 'The cursor of the first item; null if the page is empty.',
      resolve: (page) => page.cursorAt(0),
    }),
    endCursor: t.string({
      nullable: true,
      description: 'The cursor of the last item, to pass as `after`; null if the page is empty.',
      resolve: (page) => page.cursorAt(page.items.length - 1),
    }),
  }),
});

function implementConnection<Item>(
  connectionRef: ObjectRef<SchemaTypes, Connection<Item>>,
  item: ObjectRef<SchemaTypes, Item> | InterfaceRef<SchemaTypes, Item>,
): void {
  // Pothos cannot work out the shapes of fields for a type parameter.
  const itemRef = item as ObjectRef<SchemaTypes, unknown>;
  const { name } = item;
  const noun = name.toLowerCase();
  const edgeRef = builder.objectRef<Edge<unknown>>(`${name}Edge`).implement({
    description: `A ${noun} and its place in a listing.`,
    fields: (t) => ({
      cursor: t.exposeString('cursor', {
        description: 'Pass it as `after` to go on from here, whatever was written since.',
      }),
      node: t.field({ type: itemRef, description: `The ${noun}.`, resolve: (edge) => edge.node }),
    }),
  });
  builder.objectType(connectionRef as ObjectRef<SchemaTypes, Connection<unknown>>, {
    description: `One page of a listing of ${noun}s.`,
    fields: (t) => ({
      nodes: t.field({ type: [itemRef], description: `The ${noun}s of this page.`, resolve: batched(itemsOf) }),
      edges: t.field({ type: [edgeRef], description: 'The same, each with its cursor.', resolve: batched(edgesOf) }),
      pageInfo: t.field({ type: PageInfoRef, description: 'How to get the next page.', resolve: batched(pagesOf) }),
      totalCount: t.int({
        description: `How many ${noun}s all the pages hold. They are counted only when this is asked for.`,
        resolve: batched(totalCountsOf),
      }),
    }),
  });
}

implementConnection(NodeConnectionRef, NodeRef);
implementConnection(StatementConnectionRef, StatementRef);
implementConnection(TypeConnectionRef, TypeRef);
