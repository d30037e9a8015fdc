import { badInput } from '../../../core/runtime/errors.js';
import { literal, type Term, textOf } from '../../../core/terms/term.js';
import { excerpt } from '../../checked-terms.js';
import { FingerprintMap } from '../../fingerprints.js';
import type { Row } from './rows.js';

/** Gives nothing for a cell that holds no value. */
export type ReadCell = (cell: string) => Term | undefined;

/** A column whose cells become statements about the row's node or edge. */
export interface Property {
  readonly index: number;
  readonly name: string;
  readonly predicate: Term;
  /** A function if the column is known without seeing its cells. */
  readonly type: ReadCell | 'number' | 'date' | 'boolean' | 'any';
  /** The cell holds several values between semicolons. */
  readonly isList?: boolean;
}

type Entity =
  | { readonly kind: 'node'; readonly id: Term | undefined; readonly classes: readonly Term[] }
  | { readonly kind: 'edge'; readonly id: Term | undefined; readonly triple: readonly [Term, Term, Term] };

/** What the rows of a table mean. */
export interface Layout {
  readonly properties: readonly Property[];
  entityOf(row: Row): Entity;
}

/** Spreadsheets are given `="00123"` to keep the zeros. */
export function readText(cell: string): Term {
  return literal(/^="([^"]*)"$/.exec(cell)?.[1] ?? cell);
}

export function keyText(cell: string): string {
  return textOf(readText(cell.trim()));
}

/** A column that no row may leave empty. */
export class RequiredColumn {
  readonly #lineOfKey = new FingerprintMap();

  constructor(
    private readonly header: readonly string[],
    readonly index: number,
  ) {}

  valueIn({ cells }: Row): string {
    const value = keyText(cells[this.index] ?? '');
    if (value === '')
      throw badInput(`The column ${excerpt(this.header[this.index])} is empty in this row, and must not be.`);
    return value;
  }

  /** Two rows with one key would silently become one. */
  uniqueValueIn(row: Row): string {
    const key = this.valueIn(row);
    const earlier = this.#lineOfKey.add([key], row.line);
    if (earlier === undefined) return key;
    throw badInput(
      `The key ${excerpt(key)} in the column ${excerpt(this.header[this.index])} is also that of line ${earlier}.`,
    );
  }
}
