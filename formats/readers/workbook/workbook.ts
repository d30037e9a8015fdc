import { badInput } from '../../../core/runtime/errors.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import type { XmlHandler } from '../xml.js';
import { builtInStyle, type DateSystem, type NumberStyle, styleOf } from './cells.js';
import type { OfficePackage } from './package.js';

export interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
}

/** What all the sheets of a workbook share. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly dateSystem: DateSystem;
  /** Cells refer to these two by position. */
  readonly styles: readonly NumberStyle[];
  readonly strings: readonly string[];
}

const BYTES_A_STRING = 32;

export async function openWorkbook(file: OfficePackage, sink: DocumentSink): Promise<Workbook> {
  const main =
    (await file.relationshipsOf('')).find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (main.endsWith('.bin')) throw badInput('This is a binary Excel workbook (.xlsb). Save it as .xlsx or CSV.');
  const parts = await file.relationshipsOf(main);
  const sheets: Sheet[] = [];
  let dateSystem: DateSystem = 1900;
  await file.forEachElement(main, (name, attributes) => {
    if (name === 'workbookPr' && /^(?:1|true)$/.test(attributes.date1904 ?? '')) dateSystem = 1904;
    if (name !== 'sheet') return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
    const path = parts.find((part) => part.id === id && part.type === 'worksheet')?.path;
    const isHidden = (attributes.state ?? 'visible') !== 'visible';
    if (path) sheets.push({ name: attributes.name ?? '', path, isHidden });
  });
  const [styles, strings] = ['styles', 'sharedStrings'].map((type) => parts.find((part) => part.type === type)?.path);
  return {
    sheets,
    dateSystem,
    styles: styles ? await readStyles(file, styles) : [],
    strings: strings ? await readStrings(file, strings, sink) : [],
  };
}

async function readStyles(file: OfficePackage, part: string): Promise<NumberStyle[]> {
  const custom = new Map<string, NumberStyle>();
  const styles: NumberStyle[] = [];
  await file.forEachElement(part, (name, { numFmtId = '0', formatCode = '' }, parent) => {
    if (parent === 'numFmts') custom.set(numFmtId, styleOf(formatCode));
    if (parent === 'cellXfs' && name === 'xf') styles.push(custom.get(numFmtId) ?? builtInStyle(Number(numFmtId)));
  });
  return styles;
}

async function readStrings(file: OfficePackage, part: string, { budget }: DocumentSink): Promise<string[]> {
  const strings: string[] = [];
  const content = new CellContent();
  await file.read(part, {
    open: (...element) => content.open(...element),
    text: (text) => content.text(text),
    close(name) {
      content.close();
      if (name !== 'si') return;
      const text = content.take();
      budget.reserve(BYTES_A_STRING + 2 * text.length);
      strings.push(text);
    },
  });
  return strings;
}

/** Collects the value of a cell or of a shared string, which may be in several runs, without its pronunciation guide. */
export class CellContent implements XmlHandler {
  #isInValue = false;
  #text = '';

  open(name: string, _attributes: unknown, parent: string, _line?: number): void {
    this.#isInValue = name === 'v' || (name === 't' && parent !== 'rPh');
  }

  text(text: string): void {
    if (this.#isInValue) this.#text += text;
  }

  close(): void {
    this.#isInValue = false;
  }

  /** Characters that XML cannot hold are written as `_x000D_`. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    if (!text.includes('_x')) return text;
    const unescaped = text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) =>
      String.fromCharCode(Number.parseInt(code, 16)),
    );
    return unescaped.replace(/\r\n?/g, '\n').toWellFormed();
  }
}
