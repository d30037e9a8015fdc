import type { RowBatch } from '../../kgsql/api.js';
import type { Budget } from '../../storage/budget.js';
import type { Term } from '../../storage/term.js';
import { type Column, type TermTable, UNBOUND } from '../../storage/term-id.js';

/** About how many characters go into one chunk of output. */
const CHUNK_LENGTH = 65_536;
const ROWS_AT_ONCE = 64;

/** How one format spells the answers to SELECT and ASK. */
export interface ResultFormat {
  head(variables: readonly string[]): string;
  readonly rowStart: string;
  /** What stands before a value of the variable. */
  label(variable: string): string;
  cell(term: Term): string;
  readonly cellSeparator: string;
  /** The cell of an unbound variable. Without it, there is no cell. */
  readonly unbound?: string;
  readonly rowEnd: string;
  readonly rowSeparator: string;
  readonly tail: string;
  boolean(value: boolean): string;
}

export interface RowStream {
  readonly variables: readonly string[];
  readonly batches: AsyncIterable<RowBatch>;
  readonly terms: TermTable;
}

/** Spells rows straight from their columns of ids. A small answer is a single chunk. */
export async function* writeRows(rows: RowStream, format: ResultFormat, budget: Budget): AsyncGenerator<string> {
  const labels = rows.variables.map((variable) => format.label(variable));
  let chunk = format.head(rows.variables);
  const laterLead = format.rowSeparator + format.rowStart;
  let lead = format.rowStart;
  for await (const { size, columns } of rows.batches) {
    for (let start = 0; start < size; start += ROWS_AT_ONCE) {
      const end = Math.min(size, start + ROWS_AT_ONCE);
      const cells = columns.map((column, index) =>
        cellsOf(column.subarray(start, end), labels[index], rows.terms, format),
      );
      for (let row = 0; row < end - start; row++) {
        chunk += lead + joinCells(cells, row, format.cellSeparator) + format.rowEnd;
        lead = laterLead;
        if (chunk.length < CHUNK_LENGTH) continue;
        yield chunk;
        chunk = '';
        if (budget.shouldPause()) await budget.pause();
      }
    }
  }
  yield chunk + format.tail;
}

/** Joins repeat a value over many adjacent rows, and it is spelled once for them all. */
function cellsOf(ids: Column, label: string, table: TermTable, format: ResultFormat): (string | undefined)[] {
  // Decoding waits for memory, and in a loop of its own those waits overlap.
  const terms: (Term | undefined)[] = [];
  for (let row = 0; row < ids.length; row++) {
    terms.push(ids[row] === UNBOUND || (row > 0 && ids[row] === ids[row - 1]) ? undefined : table.termOf(ids[row]));
  }
  warm(terms);
  const unbound = format.unbound === undefined ? undefined : label + format.unbound;
  let cell: string | undefined;
  return terms.map((term, row) => {
    if (term !== undefined) cell = label + format.cell(term);
    return ids[row] === UNBOUND ? unbound : cell;
  });
}

/** Reads each string once in a tight loop, for the same reason. */
function warm(terms: readonly (Term | undefined)[]): number {
  let sum = 0;
  for (let row = 0; row < terms.length; row++) sum += terms[row]?.charCodeAt(0) ?? 0;
  return sum;
}

function joinCells(cells: readonly (string | undefined)[][], row: number, separator: string): string {
  let text: string | undefined;
  for (const column of cells) {
    const cell = column[row];
    if (cell !== undefined) text = text === undefined ? cell : text + separator + cell;
  }
  return text ?? '';
}
