import { DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import { type Conjunction, type ConjunctPattern, isObjectOf } from '../../conjunction.js';
import { ALL_GRAPHS, isInScope } from '../../source.js';
import { matchPattern } from './pattern.js';
import type { Symbols } from './symbols.js';

/** A shortlist allows for the rest of the query to drop half of its statements, and this many more. */
const SPARE_STATEMENTS = 128;
/** One that proves too short is wasted, so it must be this many times shorter than the whole. */
const MIN_SAVING = 8;

/** The best few statements of a conjunction's first pattern, with which alone the joins and other tests are made. */
export interface Shortlist {
  readonly pattern: ConjunctPattern;
  readonly descending: boolean;
  readonly length: number;
}

/** There is one if the first pattern has many statements, whose objects are all that is ranked and filtered. */
export function shortlistFor({ parts: [pattern], size, given, best }: Conjunction): Shortlist | undefined {
  if (!best || size > 1 || given.size > 0 || pattern.kind !== 'pattern' || !pattern.estimate) return undefined;
  const { by, descending, count, provided = [] } = best;
  if (by === 'repeats' || !isObjectOf(pattern, by) || provided.some(({ variable }) => variable !== by))
    return undefined;
  // It is drawn from all graphs, which would be slower than searching a few named ones.
  if (pattern.places.graph || !isInScope(DEFAULT_GRAPH, pattern.graphs)) return undefined;
  const { statements, distinct } = pattern.estimate;
  const ties = Math.ceil(statements / distinct.object);
  const length = 2 * (count + ties) + SPARE_STATEMENTS;
  return length * MIN_SAVING <= statements ? { pattern, descending, length } : undefined;
}

/** Clauses that leave only the shortlisted statements in scope, where the pattern will find them. */
export function shortlistClauses({ pattern, descending }: Shortlist, symbols: Symbols): string[] {
  const { node, clause } = matchPattern({ ...pattern, graphs: ALL_GRAPHS }, new Set(), symbols);
  symbols.shortlisted.set(pattern, node);
  // Null is the highest value to Cypher, so what is no number comes first, as it does in the ranking.
  return [clause, `WITH ${node} ORDER BY ${descending ? '' : '-'}${node}.number DESC LIMIT $shortlist`];
}
