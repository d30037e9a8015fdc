import { checkedText } from '../../checked-terms.js';
import type { Reject, Row, RowSplitter } from './rows.js';

/** Beyond this, a quote that is still open is taken for a part of the text. */
const MAX_LINES_IN_A_CELL = 10_000;
const OPENING_QUOTE = / *"/y;

/** A quoted cell's text, and where it ends: at a tab or at the end of that line. */
interface QuotedCell {
  readonly text: string;
  readonly index: number;
  readonly end: number;
}

/**
 * Tab-separated files come in two kinds: spreadsheets and pandas quote cells as in CSV, and most other tools treat a
 * quote like any other character. So a cell counts as quoted only if it is quoted correctly.
 */
export class TsvSplitter implements RowSplitter {
  #lines: string[] = [];
  /** The number of cells in the first row. */
  #width: number | undefined;

  constructor(
    private readonly reject: Reject,
    private line: number,
    private readonly hasQuoting: boolean,
  ) {}

  split(lines: readonly string[], isLast: boolean): Row[] {
    this.#lines = this.#lines.concat(lines);
    const rows: Row[] = [];
    let index = 0;
    while (index < this.#lines.length) {
      const record = this.#recordAt(index, isLast);
      if (!record) break;
      const line = this.line + index;
      try {
        rows.push({ line, cells: record.cells.map(checkedText) });
      } catch (error) {
        this.reject(error, line);
      }
      this.#width ??= record.cells.length;
      index = record.index + 1;
    }
    this.#lines = this.#lines.slice(index);
    this.line += index;
    return rows;
  }

  /** The cells of the row that starts on this line, and its last line. Nothing if that may be still to come. */
  #recordAt(first: number, isLast: boolean): { cells: string[]; index: number } | undefined {
    if (!this.hasQuoting || !this.#lines[first].includes('"'))
      return { cells: this.#lines[first].split('\t').map((cell) => cell.trim()), index: first };
    const cells: string[] = [];
    let index = first;
    for (let start = 0; start <= this.#lines[index].length; ) {
      const quoted = this.#quotedCell(index, start, isLast);
      if (quoted === 'unfinished') return undefined;
      const isQuoted = quoted && !this.#joinsWholeCells(index, quoted);
      const line = this.#lines[index];
      const tab = line.indexOf('\t', start);
      const end = isQuoted ? quoted.end : tab < 0 ? line.length : tab;
      cells.push(isQuoted ? quoted.text : line.slice(start, end).trim());
      if (isQuoted) index = quoted.index;
      start = end + 1;
    }
    return { cells, index };
  }

  #quotedCell(first: number, start: number, isLast: boolean): QuotedCell | 'unfinished' | undefined {
    OPENING_QUOTE.lastIndex = start;
    if (!OPENING_QUOTE.test(this.#lines[first])) return undefined;
    let text = '';
    let from = OPENING_QUOTE.lastIndex;
    for (let index = first; index - first < MAX_LINES_IN_A_CELL; index++, from = 0) {
      if (index === this.#lines.length) return isLast ? undefined : 'unfinished';
      const line = this.#lines[index];
      let quote = line.indexOf('"', from);
      while (quote >= 0 && line[quote + 1] === '"') quote = line.indexOf('"', quote + 2);
      text += quote < 0 ? `${line.slice(from)}\n` : line.slice(from, quote);
      if (quote < 0) continue;
      let end = quote + 1;
      while (line[end] === ' ') end++;
      return end === line.length || line[end] === '\t' ? { text: text.replaceAll('""', '"'), index, end } : undefined;
    }
    return undefined;
  }

  /** Two stray quotes can look like one quoted cell. They are stray if each of their lines is a whole row already. */
  #joinsWholeCells(first: number, { text, index }: QuotedCell): boolean {
    if (!text.includes('\t')) return false;
    return [first, index].every((at) => this.#lines[at].split('\t').length === this.#width);
  }
}
