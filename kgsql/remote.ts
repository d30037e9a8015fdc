import type { Budget } from '../core/runtime/budget.js';
import { KgsqlError } from '../core/runtime/errors.js';
import type { NewStatement } from '../core/terms/statement.js';
import type { Term } from '../core/terms/term.js';

/** Whether SILENT passes over the error: the other side's failures, but not this request's limits. */
export function isRemoteFailure(error: unknown): boolean {
  return error instanceof KgsqlError && !['TIMEOUT', 'CANCELLED', 'LIMIT_EXCEEDED'].includes(error.code);
}

export type RemoteRow = ReadonlyMap<string, Term>;

/**
 * The engine's only way to the network, for SERVICE, LOAD and `xpath`. An address that the operator did not list is
 * `FORBIDDEN`. Blank nodes come back with labels that no other answer and no store has.
 */
export interface Remote {
  select(endpoint: string, query: string, budget: Budget): AsyncIterable<RemoteRow[]>;
  load(url: string, budget: Budget): AsyncIterable<NewStatement[]>;
  /** The text of an XML document, in pieces. */
  readXml(url: string, budget: Budget): AsyncIterable<string>;
}
