import { propertiesOf } from '../../resolvers/listings/facets/facets.js';
import { instanceCountsOf, instancesOf } from '../../resolvers/listings/nodes.js';
import { listTypes } from '../../resolvers/listings/types.js';
import { idOf } from '../../resolvers/nodes/graph-node.js';
import { labelsOf } from '../../resolvers/nodes/labels.js';
import { findType, kindsOf, subtypesOf, supertypesOf } from '../../resolvers/nodes/types.js';
import { shortIdsOf } from '../../resolvers/prefixes.js';
import { batched } from '../../resolvers/request/batch.js';
import type { Definitions } from '../definitions.js';

export function defineType({ builder, enums, sharedArgs }: Definitions): void {
  const transitiveArgument = builder.args((t) => ({
    transitive: t.boolean({ defaultValue: false, description: 'Also the indirect ones.' }),
  }));

  builder.objectType('Type', {
    description:
      'A class, a property or a datatype. It has no `id`, as its IRI is the id of its `node`, and a cache needs one ' +
      'type name for each id.',
    fields: (t) => ({
      iri: t.string({ description: 'Its full IRI, which works as an `ID`.', resolve: idOf }),
      shortId: t.string({ description: 'As `Node.shortId`.', resolve: batched(shortIdsOf) }),
      label: t.string({ description: 'As `Node.label`.', args: sharedArgs.language, resolve: batched(labelsOf) }),
      node: t.field({
        type: 'Node',
        description: 'The type as a node, to read what is said of it.',
        resolve: (type) => type,
      }),
      kinds: t.field({
        type: [enums.TypeKind],
        description: 'How it is used. Empty for a type that is declared but has no instance.',
        resolve: batched(kindsOf),
      }),
      instances: t.field({
        type: 'NodeConnection',
        description: 'The members of a class, the statements of a property, or the literals of a datatype.',
        args: { ...sharedArgs.search, ...sharedArgs.listing },
        resolve: batched(instancesOf),
      }),
      instanceCount: t.int({
        description: 'How many instances it has.',
        args: sharedArgs.entailment,
        resolve: batched(instanceCountsOf),
      }),
      properties: t.field({
        type: ['Facet'],
        description: 'The properties that its instances have, the commonest first.',
        args: { ...sharedArgs.first, ...sharedArgs.entailment },
        resolve: batched(propertiesOf),
      }),
      subtypes: t.field({
        type: ['Type'],
        description: 'The other types below it, by `rdfs:subClassOf` and `rdfs:subPropertyOf`.',
        args: transitiveArgument,
        resolve: batched(subtypesOf),
      }),
      supertypes: t.field({
        type: ['Type'],
        description: 'The other types above it, by `rdfs:subClassOf` and `rdfs:subPropertyOf`.',
        args: transitiveArgument,
        resolve: batched(supertypesOf),
      }),
    }),
  });

  builder.queryFields((t) => ({
    type: t.field({
      type: 'Type',
      nullable: true,
      description: 'The type with this IRI, or null if it is neither used nor declared as one.',
      args: sharedArgs.id,
      resolve: (_root, { id }, scope) => findType(id, scope),
    }),
    types: t.field({
      type: 'TypeConnection',
      description: 'The types in use: the classes, then the properties.',
      args: {
        kind: t.arg({ type: enums.TypeKind, description: 'Only this kind. Listing datatypes reads every statement.' }),
        ...sharedArgs.page,
      },
      resolve: (_root, args, scope) => listTypes(args, scope),
    }),
  }));
}
