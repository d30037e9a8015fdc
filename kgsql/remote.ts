import type { Budget } from '../storage/budget.js';
import type { Draft } from '../storage/statement.js';
import type { Term } from '../storage/term.js';

export type RemoteRow = ReadonlyMap<string, Term>;

/**
 * The engine's only way to the network, for SERVICE and LOAD. An address that the operator did not list is `FORBIDDEN`.
 * Blank nodes come back with labels that no other answer and no store has.
 */
export interface Remote {
  select(endpoint: string, query: string, budget: Budget): AsyncIterable<RemoteRow[]>;
  load(url: string, budget: Budget): AsyncIterable<Draft[]>;
}
