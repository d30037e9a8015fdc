import { type ASTNode, GraphQLError } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';

/** Servers mask an error that has an `originalError`, so one that is meant for the user gets none. */
export function toGraphqlError(error: unknown, nodes?: readonly ASTNode[]): unknown {
  if (!(error instanceof KgsqlError)) return error;
  return new GraphQLError(error.message, { nodes, extensions: { ...error.details, code: error.code } });
}
