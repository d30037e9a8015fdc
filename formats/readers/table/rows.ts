import type { Term } from '../../../core/terms/term.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** In a workbook, the cells that are not text have a value with its own type. */
  readonly values?: readonly (Term | undefined)[];
}

/** Splits lines into rows. A row may span several lines, and several calls. */
export interface RowSplitter {
  /** The rows that are complete by now or, with `isLast`, every row that is left. */
  split(lines: readonly string[], isLast: boolean): Row[];
}

export type Reject = (error: unknown, line: number) => void;

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

export function isFilled({ cells }: Row): boolean {
  return cells.some((cell) => cell.trim() !== '');
}

export function isNumeric(cell: string): boolean {
  return /^[+-]?\d[\d.,]*$/.test(cell);
}

export async function* rowsBelow(line: number, batches: AsyncIterable<readonly Row[]>): AsyncIterable<Row[]> {
  for await (const rows of batches) yield rows.filter((row) => row.line > line);
}
