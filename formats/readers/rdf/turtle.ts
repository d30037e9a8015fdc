import type { Budget } from '../../../core/runtime/budget.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { TurtleParser } from './turtle-parser.js';
import { SkippedLines } from './turtle-skipped-lines.js';

/** A longer block is read with pauses. Only a long line makes one, and that may be a whole document. */
const MAX_BLOCK_LENGTH = 2 ** 17;

/** Reads Turtle, or TriG, which is Turtle with graphs. */
export async function readTurtle(
  text: AsyncIterable<string>,
  sink: DocumentSink,
  hasGraphs: boolean,
  baseIri: string | undefined,
): Promise<void> {
  const parser = new TurtleParser(sink, hasGraphs ? 'TriG' : 'Turtle', baseIri);
  if (sink.skipsInvalid) {
    const reader = new SkippingReader(parser, sink, hasGraphs);
    for await (const block of wholeLines(text)) reader.write(linesOf(block));
    reader.end();
    return;
  }
  for await (const block of wholeLines(text)) {
    if (block.length <= MAX_BLOCK_LENGTH) parser.write(block);
    else await writeInPieces(parser, block, sink.budget);
    if (parser.failure) break;
  }
  parser.end();
  if (parser.failure) sink.reject(parser.failure.error, parser.failure.line);
}

async function writeInPieces(parser: TurtleParser, block: string, budget: Budget): Promise<void> {
  for (let start = 0, end = 0; start < block.length && !parser.failure; start = end) {
    end = start + MAX_BLOCK_LENGTH / 2;
    if (block[end] === '\n') end++;
    parser.writePiece(block.slice(start, end));
    if (budget.shouldPause()) await budget.pause();
  }
}

/** Keeps the lines of the current statement, so that after a fault it can go back and find where the next begins. */
class SkippingReader {
  #held: string[] = [];
  #firstHeld = 1;
  #next = 1;
  #skipped: SkippedLines | undefined;

  constructor(
    private readonly parser: TurtleParser,
    private readonly sink: DocumentSink,
    private readonly hasGraphs: boolean,
  ) {}

  write(lines: readonly string[]): void {
    const needed = this.#skipped ? this.#next : Math.max(this.parser.settledLine, this.#firstHeld);
    this.#held = this.#held.slice(needed - this.#firstHeld).concat(lines);
    this.#firstHeld = needed;
    this.#advance();
  }

  end(): void {
    while (!this.#skipped) {
      this.parser.end();
      if (!this.parser.failure) return;
      this.#startSkipping();
      this.#advance();
    }
    this.#stopSkipping(this.#skipped);
  }

  #advance(): void {
    while (this.#next < this.#firstHeld + this.#held.length) {
      const text = this.#held[this.#next - this.#firstHeld];
      if (this.#skipped?.endsBefore(text, this.#next)) {
        this.#stopSkipping(this.#skipped);
        this.parser.resumeAt(this.#next, this.#skipped.isInGraph);
        this.#skipped = undefined;
      }
      this.#next++;
      if (this.#skipped) continue;
      this.parser.write(`${text}\n`);
      this.#startSkipping();
    }
  }

  #startSkipping(): void {
    const { failure } = this.parser;
    if (!failure) return;
    this.#skipped = new SkippedLines(failure);
    this.#next = Math.max(failure.statementLine, this.#firstHeld);
  }

  #stopSkipping({ failure, hidesGraphName }: SkippedLines): void {
    if (hidesGraphName && this.hasGraphs) throw this.sink.locate(failure.error, failure.line);
    const last = this.#next - 1;
    if (last > failure.statementLine)
      failure.error.message += ` Lines ${failure.statementLine} to ${last} are left out.`;
    this.sink.reject(failure.error, failure.line);
  }
}
