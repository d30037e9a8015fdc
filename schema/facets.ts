import { type FacetValue, facetsOf, facetValuesOf } from '../resolvers/listings/facets.js';
import { batched } from '../resolvers/request/batch.js';
import { firstArgument } from './arguments.js';
import { builder } from './builder.js';
import { FacetRef, NodeConnectionRef, NodeRef, StatementConnectionRef, TypeRef } from './refs.js';

const FacetValueRef = builder.objectRef<FacetValue>('FacetValue').implement({
  description: 'A value that some members of a selection have for a property.',
  fields: (t) => ({
    node: t.field({
      type: NodeRef,
      description: 'The value. To narrow the selection to it, add the filter `{predicate: …, is: id}`.',
      resolve: (value) => value.node,
    }),
    count: t.exposeInt('count', { description: 'How many members have it.' }),
  }),
});

FacetRef.implement({
  description: 'A property that some members of a selection have.',
  fields: (t) => ({
    predicate: t.field({ type: TypeRef, description: 'The property.', resolve: (facet) => facet.predicate }),
    count: t.exposeInt('count', { description: 'How many members have it.' }),
    values: t.field({
      type: [FacetValueRef],
      description: 'Its values, the commonest first.',
      args: firstArgument,
      resolve: batched(facetValuesOf),
    }),
  }),
});

for (const connectionRef of [NodeConnectionRef, StatementConnectionRef]) {
  builder.objectField(connectionRef, 'facets', (t) =>
    t.field({
      type: [FacetRef],
      description: 'The properties of everything in the listing, not only of this page, the commonest first.',
      args: { predicates: t.arg.idList({ description: 'Only these properties.' }), ...firstArgument },
      resolve: batched(facetsOf),
    }),
  );
}
