import type { Slot } from '../../../core/terms/statement.js';
import type { Term } from '../../../core/terms/term.js';
import type { Ranking, Relation } from '../../../storage/conjunction.js';
import type { Estimate } from '../../../storage/source.js';
import type { Pattern, Service, Unnest, Values } from '../../algebra/algebra.js';
import type { JoinKeys, Register } from './registers.js';

// The operators that join rows with something read from outside the plan. None has a pipeline inside it.

/** Joins rows with one pattern. */
export interface MatchOperator {
  readonly kind: 'match';
  readonly pattern: Pattern;
  readonly places: readonly MatchPlace[];
  /** As in `Probe`. */
  readonly distinct: boolean;
  /** One match for each row is enough. */
  readonly firstOnly: boolean;
  /** If present, matches that differ only in dropped variables may come as one row, with their number in `count`. */
  readonly tally?: { readonly count: Register | undefined } | undefined;
  /** After this many incoming rows, it stops probing and reads the whole pattern into a hash table. */
  readonly hashAfter: number;
  /** How many rows it should give. Far more are a reason to plan again. */
  readonly expectedRows: number;
  /** Here and below, the registers that later operators read. The others are dropped. */
  readonly kept: readonly Register[];
}

/** A slot of a pattern that holds a variable. */
export interface Place {
  readonly slot: Slot;
  readonly name: string;
  readonly register: Register;
}

export interface MatchPlace extends Place {
  /** In how many of the incoming rows the variable is bound. */
  readonly bound: 'all' | 'some' | 'none';
}

/** Joins rows with several patterns in one call to the source. It becomes a `Conjunction`, which has the details. */
export interface SolveOperator {
  readonly kind: 'solve';
  readonly parts: readonly PushedPart[];
  readonly hints: PushedHints;
  /** Bound in every incoming row. */
  readonly given: readonly Register[];
  readonly wanted: readonly Register[];
  /** The incoming registers to hand on. */
  readonly passed: readonly Register[];
  readonly repeatsMatter: boolean;
}

export type PushedPart =
  | {
      readonly kind: 'pattern';
      readonly pattern: Pattern;
      readonly places: readonly Place[];
      readonly distinct: boolean;
      readonly estimate: Estimate;
      /** Those that can first be decided after this pattern. */
      readonly filters: readonly PushedCondition[];
    }
  | { readonly kind: 'union'; readonly branches: readonly (readonly PushedPart[])[] }
  | { readonly kind: 'optional' | 'minus' | 'exists' | 'notExists'; readonly parts: readonly PushedPart[] };

/** As `PushedFilter`. */
export interface PushedCondition {
  readonly comparisons: readonly PushedComparison[];
  readonly mustHold: boolean;
}

export interface PushedComparison {
  readonly variable: Register;
  readonly relation: Relation;
  readonly term: Term;
}

/** As `PushdownHints`. */
export interface PushedHints {
  readonly limit?: number | undefined;
  readonly expected?: number | undefined;
  readonly countRepeats?: boolean | undefined;
  readonly best?: PushedRanking | undefined;
}

export interface PushedRanking extends Omit<Ranking, 'provided'> {
  readonly provided?: readonly PushedComparison[] | undefined;
}

/** Joins rows with a table of terms. */
export interface ValuesOperator {
  readonly kind: 'values';
  readonly table: Values;
  /** Of the table's variables, in their order. */
  readonly registers: readonly Register[];
  /** Absent at the start of a query, where the table is all there is. */
  readonly join: JoinKeys | undefined;
}

/** Joins each row with the rows of a collection. */
export interface UnnestOperator {
  readonly kind: 'unnest';
  readonly unnest: Unnest;
  /** Hold the values of the arguments. */
  readonly args: readonly Register[];
  /** Of the collection's columns, in their order. One that nothing reads has none. */
  readonly columns: readonly (Register | undefined)[];
  /** Those of the columns that incoming rows may bind too, and the other incoming registers to hand on. */
  readonly shared: readonly Register[];
  readonly passed: readonly Register[];
  /** Numbers the distinct lists of arguments in a batch. */
  readonly tag: Register;
  /** The arguments are the same for all rows, so the collection is read once and kept for later batches. */
  readonly isReused: boolean;
}

/** Joins rows with a pattern at another endpoint. */
export interface ServiceOperator {
  readonly kind: 'service';
  readonly service: Service;
  readonly endpoint: Register;
  /** Of the service's variables, in their order. */
  readonly registers: readonly Register[];
  /** The incoming registers that are still needed, those above among them. */
  readonly passed: readonly Register[];
}
