import type { DocumentSink } from '../../staging/document-sink.js';
import type { HeaderFile } from '../../staging/staging.js';
import { linesOf, wholeLines } from '../../text/lines.js';
import { peek } from '../../text/peek.js';
import { fileStem } from '../names.js';
import { countCommentLines, type Dialect, dialectOf, SAMPLE_ROWS, splitterFor, TITLE_WARNING } from './dialect.js';
import { isGremlinHeader } from './layouts/gremlin.js';
import { isNeo4jHeader } from './layouts/neo4j.js';
import { isFilled, type Row, rowsBelow } from './rows.js';
import { importTable } from './table.js';
import type { TableOptions } from './table-options.js';

const SAMPLE_CHARACTERS = 2 ** 16;
/** The metadata above the header of an SSSOM file can run to thousands of lines. */
const MAX_COMMENT_CHARACTERS = 2 ** 24;

/** Reads CSV, TSV and the like. */
export async function readTable(text: AsyncIterable<string>, sink: DocumentSink, options: TableOptions): Promise<void> {
  const { lines, blocks } = await sampleOf(wholeLines(text));
  const headerFile = options.headerLine ? undefined : headerFileFor(lines, sink);
  const dialect = dialectOf(lines, headerFile ? { delimiter: headerFile.delimiter, header: false } : options);
  const { delimiter, firstLine, comments, isKgtk } = dialect;
  if (dialect.hasTitle) sink.warn(TITLE_WARNING, firstLine);

  const { head, whole } = await peek(rowsOf(blocks, dialect, sink), SAMPLE_ROWS);
  const first = head.flat().slice(0, SAMPLE_ROWS);
  const source = { sample: first, rows: whole, delimiter, comments, isKgtk };
  if (first.length === 0) return;
  if (headerFile) {
    headerFile.hasRows = true;
    const name = fileStem(headerFile.name)?.replace(/[-_.]headers?$/i, '');
    const header = { line: firstLine, cells: headerFile.cells };
    return importTable({ ...source, header, name }, sink, options);
  }
  if (options.header === false) return importTable({ ...source, header: undefined }, sink, options);

  const [{ line, cells }, ...sample] = first;
  if (sample.length === 0 && isTypedHeader(cells))
    sink.headerFiles.push({ name: sink.name, cells, delimiter, hasRows: false });
  else if (sample.length === 0) sink.warn('This has a header and no rows.', line);
  // A header that ends a block of comments is written as one of them.
  const headings = comments.length > 0 ? [cells[0].replace(/^#+\s*(?=\S)/, ''), ...cells.slice(1)] : cells;
  return importTable(
    { ...source, header: { line, cells: headings }, sample, rows: rowsBelow(line, whole) },
    sink,
    options,
  );
}

/** The first lines, which reach well past the comments at the top, and all the blocks. */
async function sampleOf(text: AsyncIterable<string>): Promise<{ lines: string[]; blocks: AsyncIterable<string> }> {
  let blocks = text;
  for (let length = SAMPLE_CHARACTERS; ; length *= 4) {
    const { head, whole } = await peek(blocks, length);
    const start = head.join('');
    const lines = linesOf(start);
    const comments = countCommentLines(lines);
    const isEnough = comments === 0 || lines.length - comments >= SAMPLE_ROWS;
    if (isEnough || start.length < length || length >= MAX_COMMENT_CHARACTERS) return { lines, blocks: whole };
    blocks = whole;
  }
}

/** The latest header file applies to a table that has its number of columns and no such header of its own. */
function headerFileFor(lines: readonly string[], sink: DocumentSink): HeaderFile | undefined {
  const file = sink.headerFiles.at(-1);
  if (!file) return undefined;
  const body = lines.slice(countCommentLines(lines)).slice(0, SAMPLE_ROWS);
  const cells = splitterFor(file.delimiter, () => {}, 1).split(body, true)[0]?.cells ?? [];
  const isOwnHeader =
    isTypedHeader(cells) ||
    file.cells.some((heading, index) => heading.split(':')[0] === cells[index] && cells[index] !== '');
  return cells.length === file.cells.length && !isOwnHeader ? file : undefined;
}

function isTypedHeader(cells: readonly string[]): boolean {
  return isNeo4jHeader(cells) || isGremlinHeader(cells);
}

/** The rows that are not empty, from the header on. */
async function* rowsOf(blocks: AsyncIterable<string>, dialect: Dialect, sink: DocumentSink): AsyncIterable<Row[]> {
  const { delimiter, firstLine, isKgtk } = dialect;
  const reject = (error: unknown, line: number): void => {
    // If the header were skipped, the next row would be taken for it.
    if (line === firstLine) throw sink.locate(error, line);
    sink.reject(error, line);
  };
  const splitter = splitterFor(delimiter, reject, firstLine, !isKgtk);
  let linesAbove = firstLine - 1;
  for await (const block of blocks) {
    const lines = linesOf(block);
    yield splitter.split(lines.slice(linesAbove), false).filter(isFilled);
    linesAbove = Math.max(0, linesAbove - lines.length);
  }
  yield splitter.split([], true).filter(isFilled);
}
