import { KgsqlError } from '../../core/runtime/errors.js';
import { serialize } from '../../core/terms/serialize.js';
import { isLiteral, type Term } from '../../core/terms/term.js';
import { formatPath, type Path } from './model.js';

/** One way in which data breaks a shape, or in which a shape is ill-formed. */
export interface Violation {
  /** The focus node. */
  readonly node: Term;
  readonly path: Path | undefined;
  readonly value: Term | undefined;
  /** The shape's own `sh:message`, or else a sentence that names the node and the cause. */
  readonly message: string;
}

/** A violation in an error's details. Terms are ids as in GraphQL, and a path of several steps is in SPARQL's syntax. */
export type ViolationDetails = {
  readonly node: string;
  readonly path: string | null;
  readonly value: string | null;
  readonly message: string;
};

/** The error `INVALID`. Its details have `violations`, in the same order as the property of that name. */
export class InvalidError extends KgsqlError {
  constructor(
    message: string,
    readonly violations: readonly Violation[],
  ) {
    super('INVALID', message, { violations: violations.map(detailsOf) });
  }
}

export function detailsOf({ node, path, value, message }: Violation): ViolationDetails {
  return {
    node: idOf(node),
    path: path === undefined ? null : path.kind === 'predicate' ? path.predicate : formatPath(path, serialize),
    value: value === undefined ? null : idOf(value),
    message,
  };
}

function idOf(term: Term): string {
  return isLiteral(term) ? serialize(term) : term;
}
