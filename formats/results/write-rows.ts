import type { Budget } from '../../core/runtime/budget.js';
import { type Column, type TermTable, UNBOUND } from '../../core/terms/term-id.js';
import type { RowBatch } from '../../kgsql/api.js';
import { ByteBuilder } from './byte-builder.js';
import type { ResultFormat } from './result-format.js';
import { SerializedTerms } from './serialized-terms.js';

/** About how many bytes go into one chunk of output. */
const CHUNK_BYTES = 131_072;
const ROW_ALLOWANCE_BYTES = 8192;
/** Node allocates a buffer this small from a pool, which makes small results cheap. */
const FIRST_CHUNK_BYTES = 3072;
const CELLS_PER_STEP = 256;

export interface RowStream {
  readonly variables: readonly string[];
  readonly batches: AsyncIterable<RowBatch> | Iterable<RowBatch>;
  readonly terms: TermTable;
}

/** Serializes rows as UTF-8, straight from their columns of ids. Each chunk ends at the end of a row. */
export async function* writeRows(rows: RowStream, format: ResultFormat, budget: Budget): AsyncGenerator<Buffer> {
  const writer = new RowWriter(rows, format);
  let chunk = new ByteBuilder(FIRST_CHUNK_BYTES);
  chunk.addText(format.head(rows.variables));
  for await (const { size, columns } of rows.batches) {
    for (let row = 0; row < size; ) {
      row = writer.write(columns, row, size, chunk);
      if (chunk.size < CHUNK_BYTES) continue;
      yield chunk.bytes();
      chunk = new ByteBuilder(CHUNK_BYTES + ROW_ALLOWANCE_BYTES);
      if (budget.shouldPause()) await budget.pause();
    }
  }
  chunk.addText(format.tail);
  yield chunk.bytes();
}

class RowWriter {
  readonly #terms: TermTable;
  readonly #labels: readonly string[];
  readonly #cache: SerializedTerms | undefined;
  readonly #rowsPerStep: number;
  #isFirstRow = true;

  constructor(
    { variables, terms }: RowStream,
    private readonly format: ResultFormat,
  ) {
    this.#terms = terms;
    this.#labels = variables.map((variable) => format.label(variable));
    this.#cache = SerializedTerms.of(terms, format.cell);
    this.#rowsPerStep = Math.ceil(CELLS_PER_STEP / (variables.length + 1));
  }

  /** Writes some rows from `start` on, stopping early if the chunk is full, and returns the next row to write. */
  write(columns: readonly Column[], start: number, size: number, chunk: ByteBuilder): number {
    const { format } = this;
    const end = Math.min(size, start + this.#rowsPerStep);
    this.#cache?.prepare(columns, start, end, this.#terms);
    let row = start;
    for (; row < end && (row === start || chunk.size < CHUNK_BYTES); row++) {
      if (!this.#isFirstRow) chunk.addText(format.rowSeparator);
      this.#isFirstRow = false;
      chunk.addText(format.rowStart);
      this.#writeCells(columns, row, (row - start) * columns.length, chunk);
      chunk.addText(format.rowEnd);
    }
    return row;
  }

  #writeCells(columns: readonly Column[], row: number, firstCell: number, chunk: ByteBuilder): void {
    const { format } = this;
    let isFirst = true;
    for (let position = 0; position < columns.length; position++) {
      const id = columns[position][row];
      if (id === UNBOUND && format.unbound === undefined) continue;
      if (!isFirst) chunk.addText(format.cellSeparator);
      isFirst = false;
      chunk.addText(this.#labels[position]);
      if (this.#cache?.copy(firstCell + position, chunk)) continue;
      chunk.addText(id === UNBOUND ? (format.unbound ?? '') : format.cell(this.#terms.termOf(id)));
    }
  }
}
