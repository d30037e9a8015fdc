import { badInput } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { Spool } from '../../staging/spool.js';
import { listOf } from '../list.js';
import { Names } from '../names.js';
import {
  checkPropertiesDiffer,
  headingsOf,
  NO_HEADER_ADVICE,
  positionalHeading,
  repeatsHeader,
  resemblanceToData,
} from './header.js';
import { chooseLayout, type LayoutHints } from './layouts/choose-layout.js';
import type { EdgeRow, Layout } from './layouts/layout.js';
import { filledCells, type Row } from './rows.js';
import type { TableOptions } from './table-options.js';
import { ColumnTypes, type ReadValue, valuesOf } from './values/column-types.js';

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale?|totaal):?$/i;

/** Where the rows of a table come from. */
export interface TableSource extends LayoutHints {
  /** Missing if the table has no header. */
  readonly header: Row | undefined;
  /** The first rows of data. */
  readonly sample: readonly Row[];
  /** All the rows of data that are not empty, in batches. */
  readonly rows: AsyncIterable<readonly Row[]>;
  /** A workbook has none. */
  readonly delimiter: string | undefined;
  /** What the default class or predicate is named after, in place of the file. */
  readonly name?: string | undefined;
}

/** Reads a table in two passes: the first infers the type of each column, and the second makes the statements. */
export async function importTable(source: TableSource, sink: DocumentSink, options: TableOptions): Promise<void> {
  const firstRow = source.header ?? source.sample.at(0);
  if (!firstRow) return;
  let table: Table;
  try {
    table = new Table(source, firstRow.line, sink, options);
  } catch (error) {
    throw sink.locate(error, firstRow.line);
  }
  const body = new Spool<Row[]>();
  try {
    for await (const rows of source.rows) body.add(table.scan(rows));
    await table.add(body);
  } finally {
    body.close();
  }
}

class Table {
  readonly #header: readonly string[];
  readonly #names: Names;
  readonly #layout: Layout;
  readonly #types: ColumnTypes;
  #lastRow: Row | undefined;

  constructor(
    private readonly source: TableSource,
    headerLine: number,
    private readonly sink: DocumentSink,
    options: TableOptions,
  ) {
    const { sample } = source;
    const header = source.header
      ? headingsOf(source.header.cells)
      : sample[0].cells.map((_, index) => positionalHeading(index));
    const warn = (message: string, line = headerLine): void => this.sink.warnOnce(message, line);
    const resemblance = source.header && !source.isKgtk && !options.headerLine && resemblanceToData(header, sample);
    if (resemblance) warn(`This row ${resemblance}, and is taken for the header. ${NO_HEADER_ADVICE}`);

    this.#header = header;
    this.#names = new Names(sink, options.namespace, source.name);
    this.#layout = chooseLayout({ header, sample: sample[0]?.cells ?? [], names: this.#names, options, warn }, source);
    checkPropertiesDiffer(this.#layout);
    this.#types = new ColumnTypes(this.#layout.properties, sink, options, source.delimiter);
  }

  /** Returns the rows that hold data, each with a cell for every column. */
  scan(rows: readonly Row[]): Row[] {
    return rows.flatMap((row) => this.sink.attempt(row.line, () => this.#scanRow(row)) ?? []);
  }

  async add(batches: Iterable<readonly Row[]>): Promise<void> {
    const readers = this.#layout.properties.map((property) => this.#types.readerOf(property));
    for (const rows of batches) {
      for (const row of rows) this.sink.attempt(row.line, () => this.#addRow(row, readers));
      await this.sink.budget.pause();
    }
    if (this.#lastRow && TOTAL.test(filledCells(this.#lastRow)[0])) {
      this.sink.warn('This row looks like a total, and is imported like any other.', this.#lastRow.line);
    }
  }

  #scanRow(given: Row): Row | undefined {
    if (this.#isComment(given)) return undefined;
    if (repeatsHeader(given, this.#header)) {
      this.sink.warnOnce('This row repeats the header. Such rows are left out.', given.line);
      return undefined;
    }
    const row = given.cells.length === this.#header.length ? given : this.#fitted(given);
    this.#types.scan(row);
    this.#layout.scan?.(row);
    this.#lastRow = row;
    return row;
  }

  /** Below the header, a row that has every column is data even if it starts with `#`, as `#ff0000` does. */
  #isComment({ cells }: Row): boolean {
    const { comments, isKgtk } = this.source;
    if (!cells[0].startsWith('#')) return false;
    return (
      isKgtk || (cells.length !== this.#header.length && (Boolean(comments?.length) || /^#(?: |$)/.test(cells[0])))
    );
  }

  #fitted(row: Row): Row {
    const { cells, line } = row;
    const { delimiter } = this.source;
    const width = this.#header.length;
    // Tools that write TSV often trim the tabs at the end of a line. In CSV, a short row is a sign of damage.
    const mayBeShort = delimiter === '\t' || delimiter === undefined;
    if ((cells.length < width && !mayBeShort) || cells.slice(width).some((cell) => cell !== '')) {
      const hint = this.#lastRow ? '' : ' If the header is another line, --header-line names it.';
      const columns = width === 1 ? '1 column' : `${width} columns`;
      const model = this.source.header ? 'header' : 'first row';
      throw badInput(`The ${model} has ${columns}, and this row has ${cells.length}.${hint}`);
    }
    if (cells.length > width) return row;
    if (delimiter !== undefined)
      this.sink.warnOnce(
        `This row has fewer than ${width} cells. In such rows, the last cells are taken for empty.`,
        line,
      );
    return { ...row, cells: this.#header.map((_, index) => cells[index] ?? '') };
  }

  /** Everything that can fail comes first, so that a row which is skipped leaves no statement. */
  #addRow(row: Row, readers: readonly ReadValue[]): void {
    const { properties } = this.#layout;
    const values = properties.map((property, index) =>
      valuesOf(property, row.cells).flatMap((cell) => readers[index](cell, row.values?.[property.index]) ?? []),
    );
    const entity = this.#layout.entityOf(row);
    const isAnnotated = properties.some(({ about }, index) => !about && values[index].length > 0);
    let id: Term;
    if ('triple' in entity) {
      id = this.#addEdge(entity, isAnnotated, row.line);
    } else {
      id = entity.id ?? this.sink.blankNodes.fresh();
      for (const type of entity.classes) this.sink.addTriple(id, RDF.type, type);
    }
    for (const [index, property] of properties.entries()) {
      if (values[index].length === 0) continue;
      const { predicate, about, isList, isLink } = property;
      const subject = about && 'triple' in entity ? entity.triple[about] : id;
      const objects = isList ? [listOf(values[index], this.sink, this.#names)] : values[index];
      for (const object of objects) this.sink.addTriple(subject, predicate, object);
      if (isLink && !this.#names.parse(row.cells[property.index]))
        for (const object of objects) this.sink.expectNode(object, row.line);
    }
  }

  #addEdge({ id: given, triple, links, isTriple, isNegated }: EdgeRow, isAnnotated: boolean, line: number): Term {
    const { subject, predicate, object } = triple;
    const id = given ?? this.sink.blankNodes.fresh();
    if (isNegated) this.sink.addReifier(id, subject, predicate, object, null);
    else if (isTriple && !given && !isAnnotated) this.sink.addTriple(subject, predicate, object);
    else this.sink.addStatement(id, subject, predicate, object);
    for (const node of links ?? []) this.sink.expectNode(node, line);
    return id;
  }
}
