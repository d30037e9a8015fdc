import { CsvError, parse } from 'csv-parse/sync';
import { checkedText } from '../../checked-terms.js';
import { syntaxError } from '../../staging/intake.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Splits lines into rows. A row with a fault costs only its first line, so one stray quote does not swallow the rest. */
export class RowSplitter {
  #lines: string[] = [];
  /** A quoted cell that is still open is tried again only when its lines have doubled. */
  #retryLength = 0;

  constructor(
    private readonly delimiter: string,
    private readonly reject: (error: unknown, line: number) => void,
    private line = 1,
  ) {}

  /** The rows that are complete by now, or with `isAll` every row that is left. */
  split(lines: readonly string[], isAll: boolean): Row[] {
    this.#lines = this.#lines.concat(lines);
    const rows: Row[] = [];
    if (!isAll && this.#lines.length < this.#retryLength) return rows;
    for (let fault = this.#parseInto(rows); fault; fault = this.#parseInto(rows)) {
      if (fault instanceof CsvError && fault.code === 'CSV_QUOTE_NOT_CLOSED' && !isAll) break;
      this.reject(fault instanceof CsvError ? strayQuote() : fault, this.line++);
      this.#lines.shift();
    }
    this.#retryLength = this.#lines.length * 2;
    return rows;
  }

  /** Uses up the lines before the first fault, and returns that fault. */
  #parseInto(rows: Row[]): unknown {
    let used = 0;
    const take = (cells: string[]): null => {
      const height = cells.reduce((sum, cell) => sum + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);
      const text = checkedText(this.#lines.slice(used, used + height).join('\n'));
      // The library keeps the opening quote of a cell whose closing quote is followed by more text.
      if (height > 1 && cells.some((cell) => cell.startsWith('"')) && !text.includes('"""')) throw strayQuote();
      rows.push({ line: this.line + used, cells });
      used += height;
      return null;
    };
    try {
      const options = {
        delimiter: this.delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
      };
      if (this.#lines.length > 0) parse(`${this.#lines.join('\n')}\n`, { ...options, trim: true, on_record: take });
      return undefined;
    } catch (error) {
      return error;
    } finally {
      this.#lines = this.#lines.slice(used);
      this.line += used;
    }
  }
}

export function filledCells({ cells }: Row): string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

function strayQuote(): Error {
  return syntaxError('A quote opens a cell in this row, and none closes it at the end of the cell');
}
