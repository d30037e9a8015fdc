import { badInput } from '../../../storage/errors.js';
import type { Term } from '../../../storage/term.js';
import { RDF } from '../../../storage/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import type { Intake } from '../../staging/intake.js';
import { Spool } from '../../staging/spool.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { peek } from '../../text/peek.js';
import { ListWriter } from '../list.js';
import { Names } from '../names.js';
import { ColumnTypes, valuesOf } from './column-types.js';
import { type Dialect, dialectOf, isNumeric } from './dialect.js';
import type { Layout, ReadCell } from './layout.js';
import { neo4jLayout } from './neo4j-layout.js';
import { relationalLayout } from './relational-layout.js';
import { filledCells, type Row, RowSplitter } from './rows.js';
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
  const splitter = new RowSplitter(delimiter, (error, line) => intake.reject(error, line), headerLine);
  const isFilled = (row: Row): boolean => filledCells(row).length > 0;
  let linesAbove = headerLine - 1;
  for await (const block of blocks) {
    const lines = linesOf(block);
    yield splitter.split(lines.slice(linesAbove), false).filter(isFilled);
    linesAbove = Math.max(0, linesAbove - lines.length);
  }
  yield splitter.split([], true).filter(isFilled);
}

class Table {
  readonly #names: Names;
  readonly #layout: Layout;
  readonly #types: ColumnTypes;
  /** Spreadsheets save empty columns on the right, which do not count. */
  readonly #width: number;

  constructor(
    { cells, line }: Row,
    private readonly intake: Intake,
    options: TableOptions,
    delimiter: string,
  ) {
    this.#names = new Names(intake, options.namespace);
    this.#width = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    try {
      const header = headingsOf(cells.slice(0, this.#width));
      this.#layout = neo4jLayout(header, this.#names, options) ?? relationalLayout(header, this.#names, options);
    } catch (error) {
      throw intake.locate(error, line);
    }
    this.#types = new ColumnTypes(this.#layout.properties, intake, options, delimiter);
  }

  /** Returns the rows that have the header's width. */
  study(rows: readonly Row[]): Row[] {
    return rows.filter((row) => {
      const { cells, line } = row;
      const fits = cells.length >= this.#width && cells.slice(this.#width).every((cell) => cell === '');
      if (fits) this.#types.study(row);
      else
        this.intake.reject(badInput(`The header has ${this.#width} columns, and this row has ${cells.length}.`), line);
      return fits;
    });
  }

  async add(batches: Iterable<readonly Row[]>): Promise<void> {
    const readers = this.#layout.properties.map((property) => this.#types.readerOf(property));
    for (const rows of batches) {
      for (const row of rows) this.intake.attempt(row.line, () => this.#addRow(row, readers));
      await this.intake.budget.pause();
    }
  }

  /** Whatever can fail comes first, so that a row which is skipped leaves nothing. */
  #addRow(row: Row, readers: readonly ReadCell[]): void {
    const { properties } = this.#layout;
    const values = properties.map((property, index) =>
      valuesOf(property, row.cells).flatMap((cell) => readers[index](cell) ?? []),
    );
    const entity = this.#layout.entityOf(row);
    const id = entity.id ?? this.intake.blankNodes.fresh();
    if (entity.kind === 'edge') this.intake.addStatement(id, ...entity.triple);
    else for (const type of entity.classes) this.intake.addTriple(id, RDF.type, type);
    for (const [index, { predicate, isList }] of properties.entries()) {
      if (values[index].length > 0)
        this.intake.addTriple(id, predicate, isList ? this.#listOf(values[index]) : values[index][0]);
    }
  }

  #listOf(items: readonly Term[]): Term {
    const list = new ListWriter(this.intake, this.#names);
    for (const item of items) list.add(item);
    return list.close();
  }
}

function headingsOf(cells: readonly string[]): string[] {
  if (cells.every(isNumeric))
    throw badInput('A table starts with a header that names its columns, and this row has only numbers.');
  const headings = cells.map((cell, index) => cell.trim() || `column${index + 1}`);
  const repeated = headings.find((heading, index) => !heading.startsWith(':') && headings.indexOf(heading) !== index);
  if (repeated)
    throw badInput(`Two columns are named ${excerpt(repeated)}. Rename one, so that their values stay apart.`);
  return headings;
}
