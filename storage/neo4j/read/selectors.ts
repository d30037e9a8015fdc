import { type Selector, SLOTS, type Statement } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Runner } from '../connection/runner.js';
import { keyOf, NO_KEY } from '../keys.js';
import { type Comparisons, isInDefaultGraph, keyAt, seek } from './seek.js';

export type StatementRow = [subject: Term, predicate: Term, object: Term, graph: Term | typeof NO_KEY, id: Term];

/** Returns a `StatementRow` from the node `s`. */
export const STATEMENT_FIELDS = SLOTS.map((slot) => `${keyAt('s', slot)} AS ${slot}`).join(', ');

export function statementOf([subject, predicate, object, graph, id]: StatementRow): Statement {
  return { subject, predicate, object, id, graph: graph === NO_KEY ? null : graph };
}

export function keysOf(selector: Selector): Record<string, string> {
  const entries = SLOTS.map((slot) => [slot, selector[slot]] as const);
  return Object.fromEntries(entries.flatMap(([slot, term]) => (term === undefined ? [] : [[slot, keyOf(term)]])));
}

/** The arguments of `seek` that match the node `s` to a selector, whose keys are in the Cypher map `request.keys`. */
export function testsFor(selector: Selector): [Comparisons, string[]] {
  const slots = SLOTS.filter((slot) => selector[slot]);
  const comparisons = Object.fromEntries(slots.map((slot) => [slot, `= request.keys.${slot}`]));
  return [comparisons, selector.graph === null ? [isInDefaultGraph('s')] : []];
}

export interface Lookup {
  /** A subquery that sees `request`. */
  readonly body: string;
  /** The subquery's columns. */
  readonly fields: string;
  /** Sort keys, made of those columns. Neo4j does not promise to keep the order in which a subquery returns its rows. */
  readonly orderBy?: string;
  readonly request: Readonly<Record<string, unknown>>;
  /** The value of `$limit`. It cannot be part of `request`, as Cypher's LIMIT takes no value from a row. */
  readonly limit?: number;
}

/** The rows of each lookup. Those that differ only in `request` share a query, and the queries run at once. */
export async function lookUp<Row extends unknown[]>(
  runner: Pick<Runner, 'all'>,
  lookups: readonly Lookup[],
): Promise<Row[][]> {
  const groups = new Map<string, number[]>();
  for (const [position, { body, limit }] of lookups.entries()) {
    const group = groups.get(`${limit} ${body}`);
    if (group) group.push(position);
    else groups.set(`${limit} ${body}`, [position]);
  }
  const answers = lookups.map((): Row[] => []);
  const answer = async (positions: number[]): Promise<void> => {
    const { body, fields, orderBy, limit = 0 } = lookups[positions[0]];
    const returned = `request.position, ${fields}${orderBy ? ` ORDER BY ${orderBy}` : ''}`;
    const text = `UNWIND $batch.requests AS request\nCALL (request) {\n${body}\n}\nRETURN ${returned}`;
    const requests = positions.map((position) => ({ ...lookups[position].request, position }));
    const parameters = { batch: { requests }, limit: BigInt(Math.min(limit, Number.MAX_SAFE_INTEGER)) };
    for (const [position, ...row] of await runner.all<[number, ...Row]>({ text, parameters })) {
      answers[position].push(row);
    }
  };
  await Promise.all([...groups.values()].map(answer));
  return answers;
}

export async function countStatements(runner: Runner, selectors: readonly Selector[]): Promise<number[]> {
  const lookups = selectors.map((selector) => ({
    body: `${seek('s', ...testsFor(selector))}\nRETURN count(*) AS total`,
    fields: 'total',
    request: { keys: keysOf(selector) },
  }));
  return (await lookUp<[number]>(runner, lookups)).map(([[total]]) => total);
}
