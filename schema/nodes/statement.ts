import type { ObjectFieldsShape } from '@pothos/core';
import type { Statement } from '../../core/terms/statement.js';
import { listStatements } from '../../resolvers/listings/statements.js';
import { areStored, findStatement, listGraphs } from '../../resolvers/nodes/nodes.js';
import { batched } from '../../resolvers/request/batch.js';
import type { SchemaTypes } from '../builder.js';
import type { Definitions } from '../definitions.js';

export const statementParts: ObjectFieldsShape<SchemaTypes, Statement> = (t) => ({
  subject: t.field({ type: 'Node', description: 'What it is about.', resolve: ({ subject }) => subject }),
  predicate: t.field({ type: 'Type', description: 'The property it states.', resolve: ({ predicate }) => predicate }),
  object: t.field({ type: 'Node', description: 'The value of that property.', resolve: ({ object }) => object }),
  graph: t.field({
    type: 'Node',
    nullable: true,
    description: 'The named graph that holds it; null for the default graph.',
    resolve: ({ graph }) => graph,
  }),
});

export function defineStatement({ builder, sharedArgs }: Definitions): void {
  builder.objectType('Statement', {
    description: 'An edge, which is also a node: other statements can be about it.',
    interfaces: ['Node'],
    fields: (t) => ({
      ...statementParts(t),
      isStored: t.boolean({
        description:
          'False for a statement that was only constructed, or has been deleted. A deleted one that is reached through ' +
          'a statement about it has `kgsql:deleted` as its subject, predicate and object.',
        resolve: batched(areStored),
      }),
    }),
  });

  builder.queryFields((t) => ({
    statement: t.field({
      type: 'Statement',
      nullable: true,
      description: 'The stored statement with this id, or null.',
      args: sharedArgs.id,
      resolve: (_root, { id }, scope) => findStatement(id, scope),
    }),
    statements: t.field({
      type: 'StatementConnection',
      description:
        'The statements that meet all the arguments. With entailment, the stored ones that a match follows from.',
      args: { ...sharedArgs.pattern, ...sharedArgs.listing },
      resolve: (_root, args, scope) => listStatements(args, scope),
    }),
    graphs: t.field({
      type: ['Node'],
      description: 'The named graphs that hold a statement.',
      resolve: (_root, _args, scope) => listGraphs(scope),
    }),
  }));
}
