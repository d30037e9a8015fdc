import { CsvError, parse } from 'csv-parse/sync';
import { checkedText } from '../../checked-terms.js';
import { syntaxError } from '../../staging/document-sink.js';

import type { Reject, Row, RowSplitter } from './rows.js';

/** A row with a fault loses only its first line, so one stray quote does not swallow the rest of the file. */
export class CsvSplitter implements RowSplitter {
  #lines: string[] = [];
  /** While a quoted cell is open, parsing is retried only when the waiting lines have doubled, to stay linear. */
  #retryLength = 0;

  constructor(
    private readonly delimiter: string,
    private readonly reject: Reject,
    private line = 1,
  ) {}

  split(lines: readonly string[], isLast: boolean): Row[] {
    this.#lines = this.#lines.concat(lines);
    const rows: Row[] = [];
    if (!isLast && this.#lines.length < this.#retryLength) return rows;
    for (let fault = this.#parseInto(rows); fault; fault = this.#parseInto(rows)) {
      if (fault instanceof CsvError && fault.code === 'CSV_QUOTE_NOT_CLOSED' && !isLast) break;
      this.reject(fault instanceof CsvError ? strayQuote() : fault, this.line++);
      this.#lines.shift();
    }
    this.#retryLength = this.#lines.length * 2;
    return rows;
  }

  /** Consumes the lines before the first fault, and returns that fault. */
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

function strayQuote(): Error {
  return syntaxError('A quote opens a cell in this row, and none closes it at the end of the cell');
}
