import type { Budget } from '../../../core/runtime/budget.js';
import type { Column, TermId } from '../../../core/terms/term-id.js';
import type { NumberValue } from '../../functions/numbers/number.js';
import type { Step, StepTable } from './step-table.js';

/**
 * A search from one node, or between two. It never waits for the store: it yields what it needs, and goes on once it
 * has been given that. So many searches can run side by side, and share each call to the store.
 */
export type Search = Generator<SearchEvent, void>;

export type SearchEvent =
  /** The search needs the steps of these nodes in the table. */
  { readonly kind: 'load'; readonly table: StepTable; readonly nodes: Column } | { readonly kind: 'pause' } | FoundPath;

export const PAUSE: SearchEvent = { kind: 'pause' };

export interface FoundPath {
  readonly kind: 'found';
  readonly from: TermId;
  readonly to: TermId;
  readonly length: number;
  /** Where the search has added it up already. */
  readonly cost?: NumberValue;
  /** From the path's start to its end. They can be read only until the search goes on. */
  steps(): readonly Step[];
}

/** What the searches of one round share. */
export interface SearchSpace {
  readonly forward: StepTable;
  readonly backward: StepTable;
  /** The most steps in a path. At least 1, and may be `Infinity`. */
  readonly max: number;
  readonly budget: Budget;
  /** Whether a path may go through the node, as opposed to starting or ending there. */
  mayPass(node: TermId): boolean;
  /** How many nodes the searches have reached so far, which tells how many should run at once. */
  reached: number;
}

/** A search that starts at one end of its paths, and follows the steps of `table` from there. */
export interface Origin {
  readonly node: TermId;
  readonly table: StepTable;
  /** The only other ends that are wanted. Without them, every node is. */
  readonly targets?: ReadonlyMap<TermId, unknown> | undefined;
}

/** The ends of the path between an origin and a node that its search has reached. */
export function endsOf({ node, table }: Origin, reached: TermId): Pick<FoundPath, 'from' | 'to'> {
  return table.isForward ? { from: node, to: reached } : { from: reached, to: node };
}
