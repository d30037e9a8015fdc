import { literal, type Term } from '../../../../core/terms/term.js';
import type { Names } from '../../names.js';
import type { Row } from '../rows.js';
import type { TableOptions } from '../table-options.js';

/** Returns nothing for a cell that holds no value. */
export type ReadCell = (cell: string) => Term | undefined;

/** A column whose cells become statements about the row's node or edge. */
export interface Property {
  readonly index: number;
  readonly name: string;
  readonly predicate: Term;
  /** A function if the cells can be read without looking at the whole column first. */
  readonly type: ReadCell | 'number' | 'date' | 'boolean' | 'any';
  /** Set if a cell can hold several values. Each gets a statement of its own, unless `isList`. */
  readonly split?: ((cell: string) => string[]) | undefined;
  readonly isList?: boolean | undefined;
  /** Whether the values are the keys of rows of some table. */
  readonly isLink?: boolean | undefined;
  /** Set if the column describes a part of the edge, and not the edge itself. */
  readonly about?: keyof Triple | undefined;
}

export interface Triple {
  readonly subject: Term;
  readonly predicate: Term;
  readonly object: Term;
}

export interface NodeRow {
  readonly id: Term | undefined;
  readonly classes: readonly Term[];
}

export interface EdgeRow {
  readonly id: Term | undefined;
  readonly triple: Triple;
  /** The ends that should be rows of some table. */
  readonly links?: readonly Term[];
  /** Whether the row is a plain triple if it has no id and no values, so that repeating it adds nothing. */
  readonly isTriple?: boolean;
  /** Whether the row says that the triple does not hold. */
  readonly isNegated?: boolean;
}

/** What the rows of a table mean. Every row is passed to `scan` before the first is passed to `entityOf`. */
export interface Layout {
  readonly properties: readonly Property[];
  /** Where the properties of edges start, in a table that has both nodes and edges. */
  readonly firstEdgeColumn?: number;
  scan?(row: Row): void;
  entityOf(row: Row): NodeRow | EdgeRow;
}

/** What a layout is chosen and built from. */
export interface LayoutContext {
  readonly header: readonly string[];
  /** The cells of the first row of data, if there is one. */
  readonly sample: readonly string[];
  readonly names: Names;
  readonly options: TableOptions;
  /** Each message is shown once. Without a line, it points at the header. */
  warn(message: string, line?: number): void;
}

/** Whether flags say what a row is, which then overrides what the header suggests. */
export function isMappedByFlags({ key, from, to, predicate, type }: TableOptions): boolean {
  return (key ?? from ?? to ?? predicate ?? type) !== undefined;
}

/** False if flags ask for a plain table, or for edges of one predicate. */
export function allowsTriples(options: TableOptions): boolean {
  return options.predicate !== undefined || !isMappedByFlags(options);
}

/** Exports for spreadsheets write `="00123"` to keep the leading zeros. */
export function unguarded(cell: string): string {
  return /^="([^"]*)"$/.exec(cell)?.[1] ?? cell;
}

export function readText(cell: string): Term {
  return literal(unguarded(cell));
}
