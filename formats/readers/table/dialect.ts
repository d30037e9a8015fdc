import { CsvSplitter } from './csv-splitter.js';
import { isKgtk } from './layouts/kgtk.js';
import { allowsTriples } from './layouts/layout.js';
import { filledCells, isFilled, isNumeric, type Reject, type Row, type RowSplitter } from './rows.js';
import type { TableOptions } from './table-options.js';
import { TsvSplitter } from './tsv-splitter.js';

export interface Dialect {
  readonly delimiter: string;
  /** The line of the header or, in a table without one, of the first row. */
  readonly firstLine: number;
  /** Whether lines above the header are skipped on a guess, which the user should hear of. */
  readonly hasTitle: boolean;
  /** The `#` lines above the header. */
  readonly comments: readonly string[];
  readonly isKgtk: boolean;
}

/** In order of preference. A comma comes last, since it is the likeliest to be part of a value. */
const DELIMITERS = ['\t', ';', '|', ','];
const MAX_TITLE_ROWS = 10;
export const SAMPLE_ROWS = 200;
export const TITLE_WARNING =
  'This is taken for the header, and what is above it for a title. --header-line names another.';

export function splitterFor(delimiter: string, reject: Reject, line: number, hasQuoting = true): RowSplitter {
  return delimiter === '\t' ? new TsvSplitter(reject, line, hasQuoting) : new CsvSplitter(delimiter, reject, line);
}

/** How many of the first lines are comments or empty. */
export function countCommentLines(lines: readonly string[]): number {
  const count = lines.findIndex((line) => !line.startsWith('#') && !/^[\s,;]*$/.test(line));
  return count < 0 ? lines.length : count;
}

/** Tells from the first lines of a table how its cells are divided, and which line is its header. */
export function dialectOf(sample: readonly string[], options: TableOptions): Dialect {
  const declared = /^"?sep=(.)"?$/i.exec(sample[0] ?? '')?.[1];
  const top = declared ? 1 : 0;
  const commentLines = countCommentLines(sample.slice(top));
  // If every line starts with `#`, they are data.
  const belowComments = top + commentLines < sample.length ? top + commentLines : top;
  const start = options.headerLine ? options.headerLine - 1 : belowComments;
  const comments = sample.slice(0, start).filter((line) => line.startsWith('#'));
  const lines = sample.slice(start, start + SAMPLE_ROWS);
  if ((options.delimiter ?? '\t') === '\t' && allowsTriples(options) && isKgtk(lines))
    return { delimiter: '\t', firstLine: start + 1, hasTitle: false, comments, isKgtk: true };

  const rowsWith = (delimiter: string): Row[] => rowsIn(lines, delimiter, start + 1);
  const delimiter = options.delimiter ?? declared ?? likeliestDelimiter(rowsWith);
  const dialect = { delimiter, firstLine: start + 1, hasTitle: false, comments, isKgtk: false };
  if (options.headerLine || options.header === false) return dialect;

  const rows = rowsWith(delimiter);
  const last = sample.slice(0, start).findLastIndex((line) => /^#.*\w|^#[,;\t|]/.test(line));
  const verdict = last < 0 || rows.length === 0 ? 'comment' : judgeComment(sample[last], lines[0], rows[0], delimiter);
  if (verdict === 'header')
    return { ...dialect, firstLine: last + 1, comments: comments.slice(0, comments.lastIndexOf(sample[last])) };
  const position = headerPosition(rows);
  return { ...dialect, firstLine: rows[position]?.line ?? start + 1, hasTitle: position > 0 || verdict === 'unsure' };
}

function rowsIn(lines: readonly string[], delimiter: string, line: number): Row[] {
  return splitterFor(delimiter, () => {}, line)
    .split(lines, true)
    .filter(isFilled);
}

/** Many tools write the header as the last comment, as in `#id,name` or NumPy's `# x,y`. */
function judgeComment(
  comment: string,
  nextLine: string,
  next: Row,
  delimiter: string,
): 'header' | 'comment' | 'unsure' {
  const [row] = rowsIn([comment], delimiter, 0);
  if (next.cells.length === 1 && /^#\w+$/.test(comment)) return 'header';
  if (row?.cells.length !== next.cells.length || filledCells(row).length < 2) return 'comment';
  if (next.cells.some(isNumeric)) return 'header';
  const isProse = comment.includes(`${delimiter} `) && !nextLine.includes(`${delimiter} `);
  if (isProse || comment.startsWith('##') || row.cells.some((cell) => /^\d/.test(cell))) return 'comment';
  const hasWordsBeforeValue = /^#\s*\S+(?::| \S)/.test(row.cells[0]);
  return hasWordsBeforeValue ? 'unsure' : 'header';
}

/** The delimiter that gives a header, and the most rows of that header's width. */
function likeliestDelimiter(rowsWith: (delimiter: string) => Row[]): string {
  let best = { delimiter: ',', score: 0 };
  for (const delimiter of DELIMITERS) {
    const rows = rowsWith(delimiter);
    const width = rows[headerPosition(rows)]?.cells.length ?? 0;
    // A row of TSV may leave out its last cells.
    const minWidth = delimiter === '\t' ? 2 : width;
    const score = width > 1 ? rows.filter(({ cells }) => cells.length >= minWidth && cells.length <= width).length : 0;
    if (score > best.score) best = { delimiter, score };
  }
  return best.delimiter;
}

/**
 * The header is the first row, unless that looks like a title: one cell, or fewer than the table has, or set off by an
 * empty row. Then it is the next row that fills more cells, has the table's width, and does not start with a number.
 */
export function headerPosition(rows: readonly Row[]): number {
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
