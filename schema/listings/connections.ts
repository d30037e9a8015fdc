import type { ObjectRef } from '@pothos/core';
import {
  type Connection,
  type Edge,
  edgesOf,
  itemsOf,
  pagesOf,
  totalCountsOf,
} from '../../resolvers/listings/connection.js';
import { batched } from '../../resolvers/request/batch.js';
import type { Builder, SchemaTypes } from '../builder.js';
import type { Definitions } from '../definitions.js';

export function defineConnections({ builder }: Definitions): void {
  builder.objectType('PageInfo', {
    description: 'Where a page stands in its listing.',
    fields: (t) => ({
      hasNextPage: t.exposeBoolean('hasNextPage', {
        description: 'Whether more follows `endCursor`. When paging backwards, whether `before` was given.',
      }),
      hasPreviousPage: t.exposeBoolean('hasPreviousPage', {
        description: 'Whether more precedes `startCursor`. When paging forwards, whether `after` was given.',
      }),
      startCursor: t.string({
        nullable: true,
        description: 'The cursor of the first item, to pass as `before`; null if the page is empty.',
        resolve: (page) => page.cursorAt(0),
      }),
      endCursor: t.string({
        nullable: true,
        description: 'The cursor of the last item, to pass as `after`; null if the page is empty.',
        resolve: (page) => page.cursorAt(page.items.length - 1),
      }),
    }),
  });

  defineConnection(builder, 'Node');
  defineConnection(builder, 'Statement');
  defineConnection(builder, 'Type');
}

/** Defines `NameConnection` and `NameEdge` for the type with this name. */
export function defineConnection(builder: Builder, name: string): void {
  // Pothos takes a name wherever it takes a reference, but cannot check one that is computed.
  const itemRef = name as unknown as ObjectRef<SchemaTypes, unknown>;
  const noun = name.toLowerCase();
  const edgeRef = builder.objectRef<Edge<unknown>>(`${name}Edge`).implement({
    description: `A ${noun} and its place in a listing.`,
    fields: (t) => ({
      cursor: t.exposeString('cursor', {
        description: 'Pass it as `after` or `before` to go on from here, whatever was written since.',
      }),
      node: t.field({ type: itemRef, description: `The ${noun}.`, resolve: (edge) => edge.node }),
    }),
  });
  builder.objectType(`${name}Connection` as unknown as ObjectRef<SchemaTypes, Connection<unknown>>, {
    description: `One page of a listing of ${noun}s.`,
    fields: (t) => ({
      nodes: t.field({ type: [itemRef], description: `The ${noun}s of this page.`, resolve: batched(itemsOf) }),
      edges: t.field({ type: [edgeRef], description: 'The same, each with its cursor.', resolve: batched(edgesOf) }),
      pageInfo: t.field({
        type: 'PageInfo',
        description: 'How to get the pages before and after.',
        resolve: batched(pagesOf),
      }),
      totalCount: t.int({
        description: `How many ${noun}s all the pages hold. They are counted only when this is asked for.`,
        resolve: batched(totalCountsOf),
      }),
    }),
  });
}
