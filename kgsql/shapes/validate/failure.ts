import type { Term } from '../../../core/terms/term.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { Constraint, Shape } from '../model.js';
import type { Nodes } from './pairs.js';

/** What a constraint finds wrong with the focus node in a row of its batch. */
export interface Fault {
  readonly row: number;
  readonly value?: TermId | undefined;
  /** In place of the shape's path. */
  readonly predicate?: TermId | undefined;
  /** How many values or shapes were counted. */
  readonly count?: number;
  /** The value that it was compared with, or that has the same language. */
  readonly other?: TermId;
  /** Why the value does not conform to another shape. */
  readonly cause?: Failure | undefined;
  /** The row of a SPARQL constraint. */
  readonly solution?: ReadonlyMap<string, Term>;
}

/** A validation result, not yet decoded. Its row is that of the outermost shape, if property shapes are nested. */
export interface Failure extends Fault {
  readonly shape: Shape;
  readonly constraint: Constraint;
  readonly focus: TermId;
}

export const BYTES_PER_FAILURE = 120;

/** The nodes that do not conform to a shape, each with one reason. */
export type Nonconforming = ReadonlyMap<TermId, Failure>;

/** Finds which nodes do not conform to a shape. Its answer may cover other nodes too. */
export type Judge = (shape: Shape, nodes: Nodes) => Promise<Nonconforming>;
