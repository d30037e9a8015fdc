import { neighboursOf } from '../../resolvers/finding/neighbours.js';
import { listNodes } from '../../resolvers/listings/nodes.js';
import { incomingOf, outgoingOf } from '../../resolvers/listings/statements.js';
import { idOf } from '../../resolvers/nodes/graph-node.js';
import { labelsOf } from '../../resolvers/nodes/labels.js';
import { listItemsOf } from '../../resolvers/nodes/lists.js';
import { findNode } from '../../resolvers/nodes/nodes.js';
import { relatedOf, singleValueOf, typesOf, valuesOf } from '../../resolvers/nodes/properties.js';
import { shortIdsOf } from '../../resolvers/prefixes.js';
import { batched } from '../../resolvers/request/batch.js';
import type { Definitions } from '../definitions.js';

export function defineNode({ builder, sharedArgs }: Definitions): void {
  const statementArguments = {
    ...builder.args((t) => ({ predicate: t.id({ description: 'Only statements with this predicate.' }) })),
    ...sharedArgs.listing,
  };

  const propertyArgument = builder.args((t) => ({ predicate: t.id({ required: true, description: 'The property.' }) }));

  builder.interfaceType('Node', {
    description: 'Anything that can be a subject or an object: a resource, a literal, a statement or a triple term.',
    fields: (t) => ({
      id: t.id({
        description:
          'A full IRI, a blank node label, or a literal or a triple term as KGSQL writes it. Any `ID` argument takes it back.',
        resolve: idOf,
      }),
      shortId: t.string({
        description: 'The node as one would write it in KGSQL, with a prefix where one fits. It works as an `ID` too.',
        resolve: batched(shortIdsOf),
      }),
      label: t.string({
        description:
          'A name to show: the node’s `rdfs:label`, `skos:prefLabel`, `schema:name`, `foaf:name`, `dcterms:title`, ' +
          '`:name` or `:title`, or else the end of its IRI, a literal’s text, or a statement’s three parts.',
        args: sharedArgs.language,
        resolve: batched(labelsOf),
      }),
      types: t.field({
        type: ['Type'],
        description: 'A statement’s predicate or a literal’s datatype, then the node’s `rdf:type`s.',
        args: sharedArgs.entailment,
        resolve: batched(typesOf),
      }),
      value: t.field({
        type: 'Value',
        nullable: true,
        description:
          'One value of a property: the first of `values`, or the best for `language`; null if there is none.',
        args: {
          predicate: t.arg.id({ description: 'The property. Left out: the node’s own value.' }),
          ...sharedArgs.language,
        },
        resolve: batched(singleValueOf),
      }),
      values: t.field({
        type: ['Value'],
        description: 'The different values of a property, in ascending order.',
        args: propertyArgument,
        resolve: batched(valuesOf),
      }),
      related: t.field({
        type: ['Node'],
        description:
          'The same as `values`, as nodes to walk on from. To page through many, use `outgoing` or `incoming`.',
        args: { ...propertyArgument, inverse: t.arg.boolean({ description: 'Follow it from objects to subjects.' }) },
        resolve: batched(relatedOf),
      }),
      items: t.field({
        type: ['Node'],
        nullable: true,
        description: 'The items in order, if the node is a KGSQL list or an RDF collection; otherwise null.',
        resolve: batched(listItemsOf),
      }),
      outgoing: t.field({
        type: 'StatementConnection',
        description: 'The statements with this node as their subject. Those of a statement are its annotations.',
        args: statementArguments,
        resolve: batched(outgoingOf),
      }),
      incoming: t.field({
        type: 'StatementConnection',
        description: 'The statements with this node as their object.',
        args: statementArguments,
        resolve: batched(incomingOf),
      }),
      neighbours: t.field({
        type: 'NodeConnection',
        description:
          'The other nodes within some hops, the nearest first. A walk crosses stored statements, and may end at a ' +
          'literal but does not pass through one.',
        args: {
          hops: t.arg.int({ defaultValue: 1, description: 'How many statements a walk may cross.' }),
          ...sharedArgs.walk,
          via: t.arg({ type: ['Filter'], description: 'Cross only statements that pass all of these.' }),
          ...sharedArgs.listing,
        },
        resolve: batched(neighboursOf),
      }),
    }),
  });

  builder.queryFields((t) => ({
    node: t.field({
      type: 'Node',
      nullable: true,
      description: 'The node with this id, or null if no statement mentions it.',
      args: sharedArgs.id,
      resolve: (_root, { id }, scope) => findNode(id, scope),
    }),
    nodes: t.field({
      type: 'NodeConnection',
      description: 'The nodes that meet all the arguments. With none, every node that is a subject.',
      args: {
        type: t.arg.id({ description: 'Only instances of this type.' }),
        ...sharedArgs.search,
        ...sharedArgs.listing,
      },
      resolve: (_root, args, scope) => listNodes(args, scope),
    }),
  }));
}
