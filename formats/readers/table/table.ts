import { badInput } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import { RDF } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import type { Intake } from '../../staging/intake.js';
import { ListWriter } from '../list.js';
import { Names } from '../names.js';
import { apocEdgeColumn, apocLayout, isRearrangedApoc } from './apoc-layout.js';
import { ColumnTypes, valuesOf } from './column-types.js';
import { isNumeric } from './dialect.js';
import type { Layout, Property, ReadCell } from './layout.js';
import { neo4jLayout } from './neo4j-layout.js';
import { relationalLayout } from './relational-layout.js';
import { filledCells, type Row } from './rows.js';
import type { TableOptions } from './table-options.js';

const TOTAL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale?|totaal):?$/i;
const KEEP_APART = 'Rename one, so that their values stay apart.';

/** A header and the rows below it, which are first studied and then added. */
export class Table {
  readonly #names: Names;
  readonly #layout: Layout;
  readonly #types: ColumnTypes;
  /** Spreadsheets save empty columns on the right, which do not count. */
  readonly #width: number;
  #lastRow: Row | undefined;
  #hasEdges = false;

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
      const apoc = apocLayout(header, this.#names, options);
      this.#layout =
        apoc ?? neo4jLayout(header, this.#names, options) ?? relationalLayout(header, this.#names, options);
      // In APOC's file, nodes and relationships may have a property of the same name.
      const edgeColumn = (apoc && apocEdgeColumn(header)) ?? header.length;
      checkDistinct(header.slice(0, edgeColumn));
      checkDistinct(header.slice(edgeColumn));
      checkApart(this.#layout.properties.filter(({ index }) => index < edgeColumn));
      checkApart(this.#layout.properties.filter(({ index }) => index >= edgeColumn));
      if (options.from === undefined && isRearrangedApoc(header))
        intake.warn('This is read as a plain table. An APOC export has _id, _labels, …, _start, _end, _type.', line);
      if (isNumeric(header[0]))
        intake.warn('This row starts with a number, and is taken for the header. If it is data, add a header.', line);
    } catch (error) {
      throw intake.locate(error, line);
    }
    this.#types = new ColumnTypes(this.#layout.properties, intake, options, delimiter);
  }

  /** Returns the rows that have the header's width. */
  study(rows: readonly Row[]): Row[] {
    return rows.filter((row) => this.intake.attempt(row.line, () => this.#studyRow(row)));
  }

  async add(batches: Iterable<readonly Row[]>): Promise<void> {
    const readers = this.#layout.properties.map((property) => this.#types.readerOf(property));
    for (const rows of batches) {
      for (const row of rows) this.intake.attempt(row.line, () => this.#addRow(row, readers));
      await this.intake.budget.pause();
    }
    if (this.#lastRow && TOTAL.test(filledCells(this.#lastRow)[0])) {
      this.intake.warn('This row looks like a total, and is imported like any other.', this.#lastRow.line);
    }
  }

  #studyRow(row: Row): Row {
    const { cells } = row;
    if (cells.length < this.#width || cells.slice(this.#width).some((cell) => cell !== '')) {
      const hint = this.#lastRow ? '' : ' If the header is another line, --header-line names it.';
      const columns = this.#width === 1 ? '1 column' : `${this.#width} columns`;
      throw badInput(`The header has ${columns}, and this row has ${cells.length}.${hint}`);
    }
    this.#types.study(row);
    this.#lastRow = row;
    return row;
  }

  /** Whatever can fail comes first, so that a row which is skipped leaves nothing. */
  #addRow(row: Row, readers: readonly ReadCell[]): void {
    const { properties } = this.#layout;
    const values = properties.map((property, index) =>
      valuesOf(property, row.cells).flatMap((cell) => readers[index](cell) ?? []),
    );
    const entity = this.#layout.entityOf(row);
    const id = entity.id ?? this.intake.blankNodes.fresh();
    if (entity.kind === 'edge') this.#addEdge(id, entity.triple, row.line);
    else for (const type of entity.classes) this.intake.addTriple(id, RDF.type, type);
    for (const [index, { predicate, isList }] of properties.entries()) {
      if (values[index].length > 0)
        this.intake.addTriple(id, predicate, isList ? this.#listOf(values[index]) : values[index][0]);
    }
  }

  /** The first edge serves as a sample of whether the ends are named as the rows of their tables are. */
  #addEdge(id: Term, [start, predicate, end]: readonly Term[], line: number): void {
    this.intake.addStatement(id, start, predicate, end);
    if (!this.#hasEdges) for (const node of [start, end]) this.intake.expectNode(node, line);
    this.#hasEdges = true;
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
  return cells.map((cell, index) => cell.trim() || `column${index + 1}`);
}

function checkDistinct(headings: readonly string[]): void {
  const repeated = headings.find((heading, index) => !heading.startsWith(':') && headings.indexOf(heading) !== index);
  if (repeated) throw badInput(`Two columns are named ${excerpt(repeated)}. ${KEEP_APART}`);
}

/** Headings that differ can still give one predicate, as `first name` and `first_name` do. */
function checkApart(properties: readonly Property[]): void {
  const headings = new Map<Term, string>();
  for (const { name, predicate } of properties) {
    const earlier = headings.get(predicate);
    if (earlier !== undefined)
      throw badInput(`The columns ${excerpt(earlier)} and ${excerpt(name)} give the same property. ${KEEP_APART}`);
    headings.set(predicate, name);
  }
}
