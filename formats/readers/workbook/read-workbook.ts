import { badInput } from '../../../core/runtime/errors.js';
import { excerpt } from '../../checked-terms.js';
import type { DocumentSink } from '../../staging/document-sink.js';
import { TemporaryFile } from '../../staging/temporary-file.js';
import { peek } from '../../text/peek.js';
import { fileStem } from '../names.js';
import { headerPosition, SAMPLE_ROWS, TITLE_WARNING } from '../table/dialect.js';
import { isMappedByFlags } from '../table/layouts/layout.js';
import { filledCells, type Row, rowsBelow } from '../table/rows.js';
import { importTable } from '../table/table.js';
import type { TableOptions } from '../table/table-options.js';
import { OfficePackage } from './package.js';
import { rowsOfSheet } from './sheet.js';
import { openWorkbook, type Sheet } from './workbook.js';

/** The names that spreadsheet programs give a new sheet, in several languages. */
const DEFAULT_SHEET_NAME =
  /^(?:sheet|worksheet|table|tabelle|feuil|feuille|hoja|foglio|planilha|folha|blad|ark|arkusz|list|лист|工作表|シート|data) ?\d*$/i;

interface FilledSheet {
  readonly sheet: Sheet;
  readonly sample: readonly Row[];
  readonly rows: AsyncIterable<Row[]>;
}

/** Reads the sheet that `--sheet` names, or else every visible sheet, each as a table. */
export async function readWorkbook(
  bytes: AsyncIterable<Uint8Array>,
  sink: DocumentSink,
  options: TableOptions,
): Promise<void> {
  const copy = new TemporaryFile();
  try {
    for await (const piece of bytes) copy.append(piece);
    await readSheets(await OfficePackage.open(copy, sink), sink, options);
  } finally {
    copy.close();
  }
}

async function readSheets(file: OfficePackage, sink: DocumentSink, options: TableOptions): Promise<void> {
  const workbook = await openWorkbook(file, sink);
  const filled: FilledSheet[] = [];
  for (const sheet of chosenSheets(workbook.sheets, options.sheet, sink)) {
    const rows = rowsBelow((options.headerLine ?? 1) - 1, rowsOfSheet(file, workbook, sheet, sink));
    const { head, whole } = await inSheet(sheet, sink, () => peek(rows, SAMPLE_ROWS));
    const sample = head.flat().slice(0, SAMPLE_ROWS);
    if (sample.length > 0) filled.push({ sheet, sample, rows: whole });
  }

  const tables = filled.every(holdsNotes) ? filled : filled.filter((candidate) => !holdsNotes(candidate));
  for (const { sheet } of filled.filter((candidate) => !tables.includes(candidate)))
    sink.warn(`The sheet ${excerpt(sheet.name)} seems to hold notes, and is left out. --sheet reads it.`);
  const list = tables.map(({ sheet }) => excerpt(sheet.name)).join(', ');
  if (tables.length === 0) sink.warn('This has no rows.');
  if (tables.length > 1) {
    if (isMappedByFlags(options) || options.link || options.column)
      throw badInput(`The flags describe one table, and this has the sheets ${list}. --sheet picks one.`);
    sink.warn(`Each of the sheets ${list} is read as a table. --sheet picks one.`);
  }
  for (const { sheet, sample, rows } of tables) {
    const isUnnamed = tables.length === 1 && options.sheet === undefined && DEFAULT_SHEET_NAME.test(sheet.name);
    const name = (isUnnamed && fileStem(sink.name)) || sheet.name;
    await inSheet(sheet, sink, () => readSheet(name, sample, rows, sink, options));
  }
}

/** Notes are known by the sheet's name, or as one column that starts with a phrase. */
function holdsNotes({ sheet, sample }: FilledSheet): boolean {
  const isProse = sample.every((row) => filledCells(row).length === 1) && /\s\S+\s/.test(filledCells(sample[0])[0]);
  return isProse || /^(?:read ?me|about|instructions|cover)$/i.test(sheet.name);
}

function chosenSheets(sheets: readonly Sheet[], flag: string | undefined, sink: DocumentSink): Sheet[] {
  if (flag === undefined) {
    for (const { name } of sheets.filter(({ isHidden }) => isHidden))
      sink.warn(`The hidden sheet ${excerpt(name)} is left out. --sheet reads it.`);
    return sheets.filter(({ isHidden }) => !isHidden);
  }
  const sheet = sheets.find(({ name }) => name.toLowerCase() === flag.toLowerCase()) ?? sheets[Number(flag) - 1];
  if (sheet) return [sheet];
  const list = sheets.map(({ name }) => excerpt(name)).join(', ');
  throw badInput(`--sheet names ${excerpt(flag)}, and the sheets are ${list}.`);
}

/** Messages about the work name the sheet. */
async function inSheet<Result>(sheet: Sheet, sink: DocumentSink, work: () => Promise<Result>): Promise<Result> {
  sink.sheet = excerpt(sheet.name);
  try {
    return await work();
  } catch (error) {
    throw sink.locate(error);
  } finally {
    sink.sheet = undefined;
  }
}

function readSheet(
  name: string,
  first: readonly Row[],
  rows: AsyncIterable<Row[]>,
  sink: DocumentSink,
  options: TableOptions,
): Promise<void> {
  // A sheet does not store the empty cells at the end of a row, and the search for the header compares widths.
  const width = Math.max(...first.map(({ cells }) => cells.length));
  const sample = first.map((row) => ({
    ...row,
    cells: Array.from({ length: width }, (_, index) => row.cells[index] ?? ''),
  }));
  const source = { name, delimiter: undefined };
  if (options.header === false) return importTable({ ...source, header: undefined, sample, rows }, sink, options);
  const position = options.headerLine ? 0 : headerPosition(sample);
  const header = sample[position];
  if (position > 0) sink.warn(TITLE_WARNING, header.line);
  return importTable(
    { ...source, header, sample: sample.slice(position + 1), rows: rowsBelow(header.line, rows) },
    sink,
    options,
  );
}
