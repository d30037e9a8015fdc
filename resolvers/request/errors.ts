import { type ASTNode, GraphQLError } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import { detailsOf, InvalidError, type Violation } from '../../kgsql/shapes/violations.js';

/** Servers mask an error that has an `originalError`, so one that is meant for the user gets none. */
export function toGraphqlError(error: unknown, nodes?: readonly ASTNode[]): unknown {
  if (!(error instanceof KgsqlError)) return error;
  return new GraphQLError(error.message, { nodes, extensions: { ...error.details, code: error.code } });
}

/** Gives each violation of the shapes the `field` of the input that caused it, or null. The last write to know one wins. */
export function withInputFields(
  error: unknown,
  finders: readonly ((violation: Violation) => string | undefined)[],
): unknown {
  if (!(error instanceof InvalidError) || finders.length === 0) return error;
  const violations = error.violations.map((violation) => {
    const field = finders.map((find) => find(violation)).findLast((found) => found !== undefined);
    return { ...detailsOf(violation), field: field ?? null };
  });
  return new KgsqlError(error.code, error.message, { ...error.details, violations });
}
