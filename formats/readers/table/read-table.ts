import type { Intake } from '../../staging/intake.js';
import { Spool } from '../../staging/spool.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { peek } from '../../text/peek.js';
import { type Dialect, dialectOf } from './dialect.js';
import { filledCells, type Row, RowSplitter } from './rows.js';
import { Table } from './table.js';
import type { TableOptions } from './table-options.js';

const SAMPLE_CHARACTERS = 2 ** 16;
const SAMPLE_LINES = 200;

/** Reads CSV in two passes: the first learns the type of each column, and the second makes the statements. */
export async function readTable(text: AsyncIterable<string>, intake: Intake, options: TableOptions): Promise<void> {
  const { head, whole } = await peek(wholeLines(text), SAMPLE_CHARACTERS);
  const dialect = dialectOf(linesOf(head.join('')).slice(0, SAMPLE_LINES + (options.headerLine ?? 0)), options);
  if (dialect.hasTitle)
    intake.warn(
      'This is taken for the header, and what is above it for a title. --header-line names another.',
      dialect.headerLine,
    );

  const body = new Spool<Row[]>();
  try {
    let table: Table | undefined;
    for await (const rows of rowsOf(whole, dialect, intake)) {
      if (rows.length === 0) continue;
      table ??= new Table(rows.shift() as Row, intake, options, dialect.delimiter);
      body.add(table.study(rows));
    }
    await table?.add(body);
  } finally {
    body.close();
  }
}

/** The rows that are not empty, from the header on. */
async function* rowsOf(
  blocks: AsyncIterable<string>,
  { delimiter, headerLine }: Dialect,
  intake: Intake,
): AsyncIterable<Row[]> {
  const reject = (error: unknown, line: number): void => {
    // Without its header, the next row would be taken for one.
    if (line === headerLine) throw intake.locate(error, line);
    intake.reject(error, line);
  };
  const splitter = new RowSplitter(delimiter, reject, headerLine);
  const isFilled = (row: Row): boolean => filledCells(row).length > 0;
  let linesAbove = headerLine - 1;
  for await (const block of blocks) {
    const lines = linesOf(block);
    yield splitter.split(lines.slice(linesAbove), false).filter(isFilled);
    linesAbove = Math.max(0, linesAbove - lines.length);
  }
  yield splitter.split([], true).filter(isFilled);
}
