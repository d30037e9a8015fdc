import { badInput } from '../../../core/runtime/errors.js';
import { datatypeOf, literal, type Term, textOf } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import { excerpt } from '../../checked-terms.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { isFilled, type Row } from '../table/rows.js';
import type { Attributes, XmlHandler } from '../xml.js';
import { isoDateCell, numberCell } from './cells.js';
import type { OfficePackage } from './package.js';
import { CellContent, type Sheet, type Workbook } from './workbook.js';

/** The rows of a sheet that are not empty, each up to its last value. */
export async function* rowsOfSheet(
  file: OfficePackage,
  workbook: Workbook,
  { path }: Sheet,
  sink: DocumentSink,
): AsyncIterable<Row[]> {
  const handler = new SheetHandler(workbook, sink);
  for await (const _ of file.stream(path, handler)) if (handler.rows.length > 0) yield handler.rows.splice(0);
}

class SheetHandler implements XmlHandler {
  readonly rows: Row[] = [];
  readonly #content = new CellContent();
  readonly #warnings = new Set<string>();
  #line = 0;
  #column = -1;
  #cells: string[] = [];
  #values: (Term | undefined)[] = [];
  #cell: Attributes = {};
  #hasFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly sink: DocumentSink,
  ) {}

  open(name: string, attributes: Attributes, parent: string): void {
    this.#content.open(name, attributes, parent);
    if (name === 'c') {
      this.#cell = attributes;
      this.#column = attributes.r ? columnOf(attributes.r) : this.#column + 1;
      this.#hasFormula = false;
    } else if (name === 'f') {
      this.#hasFormula = true;
    } else if (name === 'row' && parent === 'sheetData') {
      this.#line = Number(attributes.r) || this.#line + 1;
      this.#column = -1;
    } else if (name === 'mergeCell') {
      const [first, last] = (attributes.ref?.match(/\d+/g) ?? []).map(Number);
      if (last > first)
        this.#warnOnce('Cells are merged across rows, and only the first of those rows gets the value.', first);
    }
  }

  text(text: string): void {
    this.#content.text(text);
  }

  close(name: string, parent: string): void {
    this.#content.close();
    if (name === 'c') {
      this.#addCell(this.#content.take());
    } else if (name === 'row' && parent === 'sheetData') {
      const row = { line: this.#line, cells: this.#cells, values: this.#values };
      if (isFilled(row)) this.rows.push(row);
      this.#cells = [];
      this.#values = [];
    }
  }

  #addCell(content: string): void {
    if (content === '' && this.#hasFormula && this.#cell.t !== 'str')
      this.#warnOnce(
        'A formula has no saved result, and gives no value. Open the workbook in a spreadsheet program and save it.',
      );
    const value = content === '' ? undefined : this.#valueOf(content);
    const text = value ? textOf(value).trim() : '';
    if (!value || text === '') return;
    while (this.#cells.length < this.#column) this.#cells.push('');
    this.#cells[this.#column] = text;
    if (datatypeOf(value) !== XSD.string) this.#values[this.#column] = value;
  }

  #valueOf(content: string): Term | undefined {
    const { t: type = 'n', s: style = 0, r: address } = this.#cell;
    const { strings, styles, dateSystem } = this.workbook;
    const numberStyle = styles[Number(style)] ?? 'number';
    let value: Term | undefined;
    if (type === 'e') {
      this.#warnOnce('A cell holds an error, such as #N/A or #DIV/0!. Such cells give no value.');
      return undefined;
    }
    if (type === 'n') value = numberCell(content.trim(), numberStyle, dateSystem);
    else if (type === 'd') value = isoDateCell(content, numberStyle);
    else if (type === 'b') value = literal(/^(?:1|true)$/i.test(content) ? 'true' : 'false', XSD.boolean);
    else if (type !== 's') value = literal(content);
    else if (strings[Number(content)] !== undefined) value = literal(strings[Number(content)]);
    if (value) return value;
    throw this.sink.locate(
      badInput(`The workbook is damaged in the cell ${excerpt(address ?? `${this.#column + 1}`)}.`),
      this.#line,
    );
  }

  #warnOnce(message: string, line = this.#line): void {
    if (!this.#warnings.has(message)) this.sink.warn(message, line);
    this.#warnings.add(message);
  }
}

/** The column of an address such as `AB7`, from 0. */
function columnOf(address: string): number {
  const letters = /^[A-Z]{1,3}(?![A-Z])/.exec(address)?.[0];
  if (!letters) throw badInput(`The workbook is damaged at the cell ${excerpt(address)}.`);
  let column = 0;
  for (let index = 0; index < letters.length; index++) column = column * 26 + letters.charCodeAt(index) - 64;
  return column - 1;
}
