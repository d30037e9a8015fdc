import type { GraphScope } from './source.js';
import type { Slot } from './statement.js';
import type { Column, TermId } from './term-id.js';

export type Place = { readonly constant: TermId } | { readonly variable: number };

export interface ConjunctPattern {
  /** A slot that is left out matches anything. */
  readonly places: Readonly<Partial<Record<Slot, Place>>>;
  readonly graphs: GraphScope;
  /** As in `Probe`. */
  readonly distinct: boolean;
}

/** Patterns to be joined with each other and with rows of bindings, in one go. */
export interface Conjunction {
  /** In the order that the planner would join them. */
  readonly patterns: readonly ConjunctPattern[];
  /** The number of rows asked about; 1 when nothing is given. */
  readonly size: number;
  /** Variables that have a value in every row. */
  readonly given: ReadonlyMap<number, Column>;
  /** The variables to return, none of them given. */
  readonly wanted: readonly number[];
  /** The caller does not care how often a solution repeats, so a source may drop repeats at any stage. */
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
