import { DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import { type Conjunction, type ConjunctPattern, isObjectOf } from '../../conjunction.js';
import { ALL_GRAPHS, isInScope } from '../../source.js';
import { matchPattern } from './pattern.js';
import type { Symbols } from './symbols.js';

/** A shortlist is twice as long as needed, and this much longer, because the rest of the query may drop some of it. */
const SPARE_STATEMENTS = 128;
/** A shortlist that proves too short is wasted work, so the pattern must have this many times as many statements. */
const MIN_SAVING = 8;

/**
 * The top few statements of a conjunction's first pattern. Only these are joined, deduplicated and tested for their
 * graph. This makes the benchmark's "top-k" query twice as fast, in the CPU time of kgsql and Neo4j together, on a
 * social graph of 200,000 statements.
 */
export interface Shortlist {
  readonly pattern: ConjunctPattern;
  readonly descending: boolean;
  readonly length: number;
}

/** Applies if the first pattern has many statements, and the ranking and its filter use only that pattern's object. */
export function shortlistFor({ parts: [pattern], size, given, best }: Conjunction): Shortlist | undefined {
  if (!best || size > 1 || given.size > 0 || pattern.kind !== 'pattern' || !pattern.estimate) return undefined;
  const { by, descending, count, provided = [] } = best;
  if (by === 'repeats' || !isObjectOf(pattern, by) || provided.some(({ variable }) => variable !== by))
    return undefined;
  // A shortlist is drawn from all graphs, which is slower than searching a few named ones.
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
  // Cypher sorts null highest, so objects that are not numbers come first, as they do in `rankOf`.
  return [clause, `WITH ${node} ORDER BY ${descending ? '' : '-'}${node}.number DESC LIMIT $shortlist`];
}
