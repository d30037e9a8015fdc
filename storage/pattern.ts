import type { Slot } from '../core/terms/statement.js';
import { DEFAULT_GRAPH, type TermId } from '../core/terms/term-id.js';

/** The graphs in which a pattern looks. */
export type GraphScope =
  | { readonly kind: 'all' }
  | { readonly kind: 'named' }
  /** The list may hold `DEFAULT_GRAPH`, and holds no graph twice. */
  | { readonly kind: 'listed'; readonly graphs: readonly TermId[] };

export const ALL_GRAPHS: GraphScope = { kind: 'all' };

export function isInScope(graph: TermId, scope: GraphScope): boolean {
  return scope.kind === 'listed' ? scope.graphs.includes(graph) : scope.kind === 'all' || graph !== DEFAULT_GRAPH;
}

export type ConstantPattern = Readonly<Partial<Record<Slot, TermId>>>;

export interface Estimate {
  readonly statements: number;
  /** How many different terms those statements have in each slot. */
  readonly distinct: Readonly<Record<'subject' | 'predicate' | 'object', number>>;
}
