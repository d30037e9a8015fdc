import { SLOTS, type Slot } from '../../../core/terms/statement.js';
import { DEFAULT_GRAPH } from '../../../core/terms/term-id.js';
import type { ConjunctPattern } from '../../conjunction.js';
import { type GraphScope, isInScope } from '../../source.js';
import { type Comparisons, IS_PRESENT, isInDefaultGraph, keyAt, seek } from '../read/seek.js';
import { findStatements, type Search } from './access-path.js';
import { filterConditions } from './filters.js';
import { periodOf } from './periods.js';
import type { Symbols } from './symbols.js';

interface PatternMatch {
  readonly node: string;
  readonly clause: string;
  /** The slot that gives each new variable its value. */
  readonly fresh: ReadonlyMap<number, Slot>;
}

export function matchPattern(pattern: ConjunctPattern, bound: ReadonlySet<number>, symbols: Symbols): PatternMatch {
  const node = symbols.temporary('s');
  const comparisons: Comparisons = {};
  const conditions: string[] = [];
  const fresh = new Map<number, Slot>();
  for (const slot of SLOTS) {
    const place = pattern.places[slot];
    if (!place) continue;
    const seesDefaultGraph = slot === 'graph' && isInScope(DEFAULT_GRAPH, pattern.graphs);
    if ('variable' in place && !bound.has(place.variable)) {
      const earlier = fresh.get(place.variable);
      // Neo4j 2026 takes a bare `s.object = s.subject` for a seek, and then cannot honour the index hint.
      if (earlier) conditions.push(`coalesce(${keyAt(node, slot)} = ${keyAt(node, earlier)}, false)`);
      else fresh.set(place.variable, slot);
      if (seesDefaultGraph) symbols.maybeDefaultGraph.add(place.variable);
    } else if (seesDefaultGraph && symbols.mayBeDefaultGraph(place)) {
      conditions.push(`${keyAt(node, slot)} = ${symbols.valueAt(place)}`);
    } else {
      comparisons[slot] = `= ${symbols.valueAt(place)}`;
    }
  }
  restrictGraphs(node, pattern.graphs, comparisons, conditions, symbols);

  const object = { key: keyAt(node, 'object'), number: `${node}.number` };
  for (const filter of pattern.filters ?? []) conditions.push(...filterConditions(filter, symbols, object));
  const search = { node, comparisons, conditions };
  return { node, fresh, clause: findInPeriod(search, pattern, symbols) ?? findStatements(search, pattern, symbols) };
}

/** Where all of a predicate's statements would be read, reads only those whose object can lie in the filters' period. */
function findInPeriod(
  { node, comparisons, conditions }: Search,
  pattern: ConjunctPattern,
  symbols: Symbols,
): string | undefined {
  const readsPredicate = Object.keys(comparisons).join() === 'predicate' && !symbols.shortlisted.has(pattern);
  const ranges = readsPredicate ? periodOf(pattern, symbols) : undefined;
  if (!ranges) return undefined;
  const range = symbols.temporary('range');
  const match = seek(node, { ...comparisons, object: `>= ${range}[0]` }, [
    `${keyAt(node, 'object')} < ${range}[1]`,
    ...conditions,
  ]);
  return `UNWIND ${symbols.parameter(ranges)} AS ${range}\n${match}`;
}

/** Adds the scope's test, as a comparison where the index of graphs could be the best one. */
function restrictGraphs(
  node: string,
  scope: GraphScope,
  comparisons: Comparisons,
  conditions: string[],
  symbols: Symbols,
): void {
  if (scope.kind === 'all') return;
  if (scope.kind === 'named') {
    if (Object.keys(comparisons).length === 0) comparisons.graph = IS_PRESENT;
    else if (!comparisons.graph) conditions.push(`${node}.graph ${IS_PRESENT}`);
  } else if (scope.graphs.length === 1 && isInScope(DEFAULT_GRAPH, scope)) {
    conditions.push(isInDefaultGraph(node));
  } else if (comparisons.graph || isInScope(DEFAULT_GRAPH, scope)) {
    conditions.push(`${keyAt(node, 'graph')} IN ${symbols.keys(scope.graphs)}`);
  } else {
    comparisons.graph = `IN ${symbols.keys(scope.graphs)}`;
  }
}
