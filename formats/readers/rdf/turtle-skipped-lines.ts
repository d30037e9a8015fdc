import type { Failure } from './turtle-parser.js';

const NOT_PUNCTUATION = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|<[^\s<>]*>|\\.|#.*|\{\||\|\}/g;
const LONG_QUOTE = /"""|'''/g;

/**
 * The lines that are skipped with a bad Turtle statement. The grammar cannot say where a broken statement ends, so this
 * goes by layout, as a person would: after a final dot, or where the indentation returns to that of its first line.
 */
export class SkippedLines {
  /** Whether the text after these lines is still inside the graph block that the fault was in. */
  isInGraph: boolean;
  /** A graph block opened in these lines, so the graph of what follows is unknown. */
  hidesGraphName = false;

  #indentation = 0;
  #lastMark = '';
  #isInLongString = false;

  constructor(readonly failure: Failure) {
    this.isInGraph = failure.graphLine !== undefined;
  }

  /** Takes each line in turn, from the statement's first, until it answers that this one is not skipped. */
  endsBefore(text: string, line: number): boolean {
    const indentation = text.search(/[^\s]/);
    if (indentation < 0 || text[indentation] === '#') return false;
    if (line === this.failure.statementLine) this.#indentation = indentation;
    else if (line >= this.failure.line && this.#looksFinished(text[indentation], indentation)) return true;
    this.#pass(text, line);
    return false;
  }

  #looksFinished(firstMark: string, indentation: number): boolean {
    if (this.#isInLongString) return false;
    if (this.#lastMark === '.' || this.#lastMark === '}' || firstMark === '}') return true;
    return indentation <= this.#indentation && !/[;,[(]/.test(this.#lastMark) && !/[;,.\])|]/.test(firstMark);
  }

  #pass(text: string, line: number): void {
    const quotes = text.match(LONG_QUOTE)?.length ?? 0;
    const isFaultyString = line === this.failure.line && /^Unexpected "("""|''')/.test(this.failure.error.message);
    if (quotes % 2 === 1 && !isFaultyString) this.#isInLongString = !this.#isInLongString;
    if (this.#isInLongString) return;

    const punctuation = text.replace(NOT_PUNCTUATION, (match) => (match.startsWith('#') ? '' : '_')).trimEnd();
    this.#lastMark = punctuation.slice(-1);
    if (line < this.failure.line) return;
    if (this.#lastMark === '}') this.isInGraph = this.hidesGraphName = false;
    else if (punctuation.includes('{') && line !== this.failure.graphLine) this.hidesGraphName = true;
  }
}
