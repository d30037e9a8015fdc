import type { Budget } from '../../core/runtime/budget.js';
import type { Algebra, Operand } from '../algebra/algebra.js';
import type { Dialect } from '../dialect.js';
import type { Value } from './value.js';

/** An expression's value in a row. `undefined` is SPARQL's error and KGSQL's undefined. */
export type Evaluator = (row: number) => Value | undefined;

export type Test = (row: number) => boolean | undefined;

/** What an expression needs from the evaluation around it. */
export interface Scope {
  readonly dialect: Dialect;
  readonly now: Date;
  readonly budget: Budget;
  variable(name: string): Evaluator;
  exists(pattern: Algebra): Evaluator;
  /** A prefix for the blank nodes that `BNODE(label)` makes. It is different in each row. */
  blankNodeScope(row: number): string;
  /** Set on the thread that serves requests. A slow expression then throws `TooSlow`, to be moved to a worker. */
  readonly sharesThread?: boolean;
  /**
   * A shortcut that decodes nothing: whether the operands are certainly equal, or certainly unequal, both as terms and
   * as values. It gives `undefined` where it cannot tell.
   */
  identity?(left: Operand, right: Operand): Test;
}
