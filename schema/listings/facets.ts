import { type FacetValue, facetsOf, facetValuesOf } from '../../resolvers/listings/facets/facets.js';
import { batched } from '../../resolvers/request/batch.js';
import type { Definitions } from '../definitions.js';

export function defineFacets({ builder, sharedArgs }: Definitions): void {
  const FacetValueRef = builder.objectRef<FacetValue>('FacetValue').implement({
    description: 'A value that some members of a selection have for a property.',
    fields: (t) => ({
      node: t.field({
        type: 'Node',
        description: 'The value. To narrow the selection to it, add the filter `{predicate: …, is: id}`.',
        resolve: (value) => value.node,
      }),
      count: t.exposeInt('count', { description: 'How many members have it.' }),
    }),
  });

  builder.objectType('Facet', {
    description: 'A property that some members of a selection have.',
    fields: (t) => ({
      predicate: t.field({ type: 'Type', description: 'The property.', resolve: (facet) => facet.predicate }),
      count: t.exposeInt('count', { description: 'How many members have it.' }),
      values: t.field({
        type: [FacetValueRef],
        description: 'Its values, the commonest first.',
        args: sharedArgs.first,
        resolve: batched(facetValuesOf),
      }),
    }),
  });

  for (const connection of ['NodeConnection', 'StatementConnection'] as const) {
    builder.objectField(connection, 'facets', (t) =>
      t.field({
        type: ['Facet'],
        description: 'The properties of everything in the listing, not only of this page, the commonest first.',
        args: { predicates: t.arg.idList({ description: 'Only these properties.' }), ...sharedArgs.first },
        resolve: batched(facetsOf),
      }),
    );
  }
}
