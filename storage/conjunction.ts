import type { Slot } from '../core/terms/statement.js';
import type { Column, TermId } from '../core/terms/term-id.js';
import type { Estimate, GraphScope } from './pattern.js';

export type Place = { readonly constant: TermId } | { readonly variable: number };

export interface ConjunctPattern {
  readonly kind: 'pattern';
  /** A slot that is left out matches anything. */
  readonly places: Readonly<Partial<Record<Slot, Place>>>;
  readonly graphs: GraphScope;
  /** As in `Probe`. */
  readonly distinct: boolean;
  /** The source's estimate for the pattern's constants, ignoring its variables. */
  readonly estimate?: Estimate;
  /** The filters that use only its object, and so can be applied to each statement as it is found. */
  readonly filters?: readonly PushedFilter[];
}

/** Parts that see the variables bound so far. No later part uses a variable that they bind first. */
export interface NestedConjunct {
  readonly kind: 'optional' | 'exists' | 'notExists';
  readonly parts: readonly Conjunct[];
}

/** The solutions of each branch. The branches see the variables bound so far, and all bind the same new ones. */
export interface UnionConjunct {
  readonly kind: 'union';
  readonly branches: readonly (readonly Conjunct[])[];
}

/** The operators apply to two numbers or dates, `=` and `!=` also to any term and an IRI, and the last three to plain strings. */
export type Relation = '<' | '<=' | '>' | '>=' | '=' | '!=' | 'contains' | 'startsWith' | 'endsWith';

export interface Comparison {
  readonly variable: number;
  readonly relation: Relation;
  readonly constant: TermId;
}

/** Allows a source to drop a solution if every comparison applies to it and one is false. The caller still filters. */
export interface PushedFilter {
  readonly kind: 'filter';
  readonly comparisons: readonly Comparison[];
  /** The caller keeps a solution only if the comparisons are all true, so one that does not apply may drop it too. */
  readonly mustHold: boolean;
}

export type Conjunct = ConjunctPattern | NestedConjunct | UnionConjunct | PushedFilter;

/** Allows a source to drop a solution when `count` others come strictly before it. */
export interface Ranking {
  /** A wanted variable's number. With `countRepeats`, how often a solution repeats; its repeats then count as one. */
  readonly by: number | 'repeats';
  readonly descending: boolean;
  readonly count: number;
  /** A filter that the caller will apply to wanted variables. Only solutions that are sure to pass it may be ranked. */
  readonly provided?: readonly Comparison[];
}

/** What the caller will do with the solutions. A source may use this to do less. */
export interface PushdownHints {
  /** It reads no more than this many solutions. */
  readonly limit?: number | undefined;
  /** It will probably stop after about this many. */
  readonly expected?: number | undefined;
  /** It reads them all, and many are alike, so they are better counted than sent one by one. */
  readonly countRepeats?: boolean | undefined;
  /** It sorts them, and keeps the first few. */
  readonly best?: Ranking | undefined;
}

/** Patterns to be joined with each other and with rows of bindings, in one go. */
export interface Conjunction extends PushdownHints {
  /** In the order that the planner would join them. */
  readonly parts: readonly Conjunct[];
  /** The number of rows asked about; 1 when nothing is given. */
  readonly size: number;
  /** Variables that have a value in every row. */
  readonly given: ReadonlyMap<number, Column>;
  /** The variables to return, none of them given. */
  readonly wanted: readonly number[];
  /** If not, a source may drop repeated solutions at any stage. */
  readonly repeatsMatter: boolean;
  readonly trace?: ((query: string) => void) | undefined;
}

export interface Solutions {
  readonly size: number;
  /** For each solution, the given row that it extends. */
  readonly rows: Uint32Array;
  /** In the order of `wanted`. */
  readonly columns: readonly Column[];
}

export function isObjectOf({ places: { object } }: ConjunctPattern, variable: number): boolean {
  return object !== undefined && 'variable' in object && object.variable === variable;
}
