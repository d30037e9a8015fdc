import { filledCells, type Row, RowSplitter } from './rows.js';
import type { TableOptions } from './table-options.js';

export interface Dialect {
  readonly delimiter: string;
  readonly headerLine: number;
  /** Whether text above the header is being passed over without having been asked to. */
  readonly hasTitle: boolean;
}

/** In order of preference. A comma comes last, since it is the likeliest to be part of a value. */
const DELIMITERS = ['\t', ';', '|', ','];
const MAX_TITLE_ROWS = 10;

/** Tells from the first lines of a table how its cells are divided, and which line is its header. */
export function dialectOf(sample: readonly string[], options: TableOptions): Dialect {
  const declared = /^"?sep=(.)"?$/i.exec(sample[0] ?? '')?.[1];
  const firstLine = options.headerLine ?? (declared ? 2 : 1);
  const rowsWith = (delimiter: string): Row[] =>
    new RowSplitter(delimiter, () => {}, firstLine)
      .split(sample.slice(firstLine - 1), true)
      .filter((row) => filledCells(row).length > 0);
  const delimiter = options.delimiter ?? declared ?? likeliestDelimiter(rowsWith);
  if (options.headerLine) return { delimiter, headerLine: options.headerLine, hasTitle: false };
  const rows = rowsWith(delimiter);
  const position = headerPosition(rows);
  return { delimiter, headerLine: position > 0 ? rows[position].line : firstLine, hasTitle: position > 0 };
}

/** The delimiter that gives a header, and the most rows of that header's width. */
function likeliestDelimiter(rowsWith: (delimiter: string) => Row[]): string {
  let best = { delimiter: ',', score: 0 };
  for (const delimiter of DELIMITERS) {
    const rows = rowsWith(delimiter);
    const width = rows[headerPosition(rows)]?.cells.length ?? 0;
    const score = width > 1 ? rows.filter(({ cells }) => cells.length === width).length : 0;
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

/**
 * The header is the first row, unless that looks like a title: one cell, or fewer than the table has, or set off by an
 * empty row. Then it is the next row that fills more cells, has the table's width, and does not start with a number.
 */
function headerPosition(rows: readonly Row[]): number {
  const width = commonestWidth(rows);
  let position = 0;
  let mostFilled = 0;
  for (const [index, row] of rows.slice(0, Math.min(MAX_TITLE_ROWS, rows.length - 1)).entries()) {
    const filled = filledCells(row);
    if (width > 1 && row.cells.length >= width && filled.length > mostFilled && !isNumeric(filled[0])) position = index;
    mostFilled = Math.max(mostFilled, filled.length);
    // pandas and R leave the column of row names without a heading.
    if (filled.length === width - 1 && row.cells.length === width && row.cells[0] === '') break;
    const isSetOff = rows[index + 1]?.line > row.line + 1;
    const mayBeTitle = filled.length === 1 || row.cells.length < width || isSetOff || filled[0].startsWith('#');
    if (!mayBeTitle) break;
  }
  return position;
}

function commonestWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  // A tie goes to the earlier width, so that one bad row does not make a title of the header, but not to a lone cell.
  const weight = ([width, count]: [number, number]): number => count - (width === 1 ? 0.5 : 0);
  return [...counts].sort((left, right) => weight(right) - weight(left))[0]?.[0] ?? 0;
}

export function isNumeric(cell: string): boolean {
  return /^[+-]?\d[\d.,]*$/.test(cell);
}
