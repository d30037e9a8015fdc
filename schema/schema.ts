import { type GraphQLSchema, specifiedDirectives } from 'graphql';
import type { Engine } from '../kgsql/api.js';
import { OPERATION_DIRECTIVES } from '../resolvers/execution/directives.js';
import { makeExecutable } from '../resolvers/execution/executable-schema.js';
import { defineCommands } from './commands.js';
import { createDefinitions, type SchemaModule } from './definitions.js';
import { defineFinding } from './finding.js';
import { defineHistory } from './history.js';
import { defineConnections } from './listings/connections.js';
import { defineFacets } from './listings/facets.js';
import { defineFilters } from './listings/filters.js';
import { defineNode } from './nodes/node.js';
import { defineStatement } from './nodes/statement.js';
import { defineTerms } from './nodes/terms.js';
import { defineType } from './nodes/type.js';
import { definePrefixes } from './prefixes.js';
import { defineWriting } from './writing.js';

const CORE_MODULES: readonly SchemaModule[] = [
  defineNode,
  defineTerms,
  defineStatement,
  defineType,
  defineFilters,
  defineConnections,
  defineFacets,
  defineFinding,
  defineCommands,
  defineWriting,
  definePrefixes,
  defineHistory,
];

/**
 * Builds the API, with the types and fields of `modules` added to it. Each call gives an independent schema, which any
 * GraphQL server can execute. The server's context may carry `kgsql`: the `RequestOptions` of the operation.
 */
export function createSchema(engine: Engine, modules: readonly SchemaModule[] = []): GraphQLSchema {
  const definitions = createDefinitions();
  for (const define of [...CORE_MODULES, ...modules]) define(definitions);
  const directives = [...specifiedDirectives, ...OPERATION_DIRECTIVES];
  // Sorting builds every type a second time, which is slow for the thousands that shapes can give.
  return makeExecutable(definitions.builder.toSchema({ directives, sortSchema: modules.length === 0 }), engine);
}
