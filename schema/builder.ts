import SchemaBuilder, { type FieldRef, type ObjectFieldBuilder } from '@pothos/core';
import type { GraphQLScalarLiteralParser } from 'graphql';
import type { Statement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';
import type { ShownCommit } from '../kgsql/history/history.js';
import type { ChangeView } from '../resolvers/history/commits.js';
import type { Connection } from '../resolvers/listings/connection.js';
import type { Facet } from '../resolvers/listings/facets/facets.js';
import type { Filter } from '../resolvers/listings/filter.js';
import type { Page } from '../resolvers/listings/paging.js';
import type { Ordering } from '../resolvers/listings/selection.js';
import type { GraphNode } from '../resolvers/nodes/graph-node.js';
import { jsonOfLiteral } from '../resolvers/nodes/json-literal.js';
import type { Scope } from '../resolvers/request/scope.js';
import type { AnnotationInput } from '../resolvers/writing/add.js';

/** The GraphQL types that any file may refer to by name, each with the value that stands for it in resolvers. */
interface NamedTypes {
  /** Resolvers get a `Scope` as their context, whatever the server's own context is. */
  Context: Scope;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    JSON: { Input: unknown; Output: unknown };
    Value: { Input: NonNullable<unknown>; Output: unknown };
  };
  Interfaces: { Node: GraphNode };
  Objects: {
    Statement: Statement;
    Type: Term;
    Facet: Facet;
    Commit: ShownCommit;
    Change: ChangeView;
    CommitConnection: Connection<ShownCommit>;
    ChangeConnection: Connection<ChangeView>;
    PageInfo: Page<unknown>;
    NodeConnection: Connection<GraphNode>;
    StatementConnection: Connection<Statement>;
    TypeConnection: Connection<Term>;
  };
  Inputs: { Filter: Filter; Ordering: Ordering; AnnotationInput: AnnotationInput };
}

export type SchemaTypes = PothosSchemaTypes.ExtendDefaultTypes<NamedTypes>;
export type Builder = PothosSchemaTypes.SchemaBuilder<SchemaTypes>;

const AS_JSON = {
  serialize: (value: unknown): unknown => value,
  // An executor deals with null by itself.
  parseValue: (value: unknown): NonNullable<unknown> => value as NonNullable<unknown>,
  parseLiteral: jsonOfLiteral as GraphQLScalarLiteralParser<NonNullable<unknown>>,
};

/** A builder that has the root types and the scalars, and no field yet. */
export function createBuilder(): Builder {
  const builder = new SchemaBuilder<NamedTypes>({ defaultFieldNullability: false });

  builder.queryType({ description: 'Reads the graph. On the embedded store, one operation sees one snapshot.' });
  builder.mutationType({
    description:
      'Changes the graph. Each field is one transaction, unless the mutation has `@commit`, and its result sees it. A field is null only with an error. ' +
      'If a write fails, the fields after it are not run.',
  });
  builder.subscriptionType({ description: 'Follows the graph as it changes.' });

  builder.scalarType('JSON', {
    description: 'Any JSON value.',
    ...AS_JSON,
  });

  builder.scalarType('Value', {
    description:
      'A plain value. It comes out as a number (when that loses no digit), a Boolean or a string. It goes in as one of ' +
      'those, or as a SPARQL JSON term such as `{type: "literal", value: "2024-05-01", datatype: "…#date"}`.',
    ...AS_JSON,
  });
  return builder;
}

/** The `commit` of a mutation's result. */
export function commitField<Parent>(t: ObjectFieldBuilder<SchemaTypes, Parent>): FieldRef<SchemaTypes> {
  return t.field({
    type: 'Commit',
    nullable: true,
    description: 'The commit that holds the write; null if no statement changed.',
    resolve: (_result, _args, scope) => scope.commit,
  });
}
