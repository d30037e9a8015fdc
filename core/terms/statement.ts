import type { Term } from './term.js';
import type { Column } from './term-id.js';

export interface Statement {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
  readonly id: Term;
  /** `null` is the default graph. */
  readonly graph: Term | null;
}

/** A statement to be written. */
export interface NewStatement {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
  /** With an id, that statement is created or replaced. Without, the triple is added unless its graph has it. */
  readonly id?: Term | undefined;
  /** Left out, a replaced statement keeps its graph and a new one goes to the default graph. */
  readonly graph?: Term | null | undefined;
}

/** The statements that have all the given parts. */
export type Selector = Partial<Statement>;

export const SLOTS = ['subject', 'predicate', 'object', 'graph', 'id'] as const;
export type Slot = (typeof SLOTS)[number];

/** Statements as columns of equal length. */
export type StatementColumns = Readonly<Record<Slot, Column>>;

/** Many new statements in a form that is cheap to build, to spool and to pass between threads. */
export interface PackedStatements {
  readonly terms: readonly Term[];
  /** Five indexes into `terms` for each statement, in the order of `SLOTS`; `ABSENT` for the default graph and for no id. */
  readonly indexes: Int32Array;
}

export const ABSENT = -1;
