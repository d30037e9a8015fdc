import type { GraphQLSchema } from 'graphql';
import type { Engine } from '../kgsql/api.js';
import { resolveAhead } from '../resolvers/execution/resolve-ahead.js';
import { builder } from './builder.js';
import './changes.js';
import './commands.js';
import './connections.js';
import './facets.js';
import './finding.js';
import './node.js';
import './prefixes.js';
import './statement.js';
import './terms.js';
import './type.js';
import './writing.js';

/** The whole API, for any GraphQL server. Its context may carry `kgsql`: the `RequestOptions` of the operation. */
export function createSchema(engine: Engine): GraphQLSchema {
  return resolveAhead(builder.toSchema(), engine);
}
