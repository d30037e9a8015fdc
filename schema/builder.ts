import SchemaBuilder from '@pothos/core';
import type { GraphQLScalarLiteralParser } from 'graphql';
import { jsonOfLiteral } from '../resolvers/nodes/json-literal.js';
import type { Scope } from '../resolvers/request/scope.js';

/** Resolvers get a `Scope` as their context, whatever the server's own context is: see `resolveAhead`. */
export const builder = new SchemaBuilder<{
  Context: Scope;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    JSON: { Input: unknown; Output: unknown };
    Value: { Input: NonNullable<unknown>; Output: unknown };
  };
}>({ defaultFieldNullability: false });

export type SchemaTypes = typeof builder.$inferSchemaTypes;

builder.queryType({ description: 'Reads the graph. On the embedded store, one operation sees one snapshot.' });
builder.mutationType({
  description:
    'Changes the graph. Each field is one transaction, and its result sees it. A field is null only with an error, ' +
    'and the fields after that one are not run.',
});
builder.subscriptionType({ description: 'Follows the graph as it changes.' });

const AS_JSON = {
  serialize: (value: unknown): unknown => value,
  // An executor deals with null by itself.
  parseValue: (value: unknown): NonNullable<unknown> => value as NonNullable<unknown>,
  parseLiteral: jsonOfLiteral as GraphQLScalarLiteralParser<NonNullable<unknown>>,
};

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
