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
  /** What the blank nodes that BNODE makes of labels start with, in this row and no other. */
  blankNodeScope(row: number): string;
  /** Other requests wait while an expression runs, so it throws `TooSlow` in place of taking long. */
  readonly sharesThread?: boolean;
  /**
   * A shortcut that decodes nothing: whether the operands are certainly equal, or certainly unequal, both as terms and
   * as values. It gives `undefined` where it cannot tell.
   */
  identity?(left: Operand, right: Operand): Test;
}
