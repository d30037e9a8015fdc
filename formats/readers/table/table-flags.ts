import { badInput } from '../../../core/runtime/errors.js';
import { type Flag, parseIri } from '../flag.js';
import { COLUMN_TYPES, DATE_ORDERS, DECIMAL_MARKS } from './table-options.js';

/** For tables, property graphs and JSON documents. */
export const RECORD_FLAGS: readonly Flag[] = [
  {
    usage: '--type <name>',
    description: "the class of each row, or the predicate of each edge (default for tables: the file's name)",
  },
  { usage: '--key <column>', description: 'the column or member that names each row (default for tables: id)' },
  { usage: '--namespace <iri>', description: 'where names go (default: that of the prefix ":")', parse: parseIri },
  { usage: '--predicate <column>', description: 'the column or attribute that holds the predicate of each edge' },
].map((flag) => ({ ...flag, group: 'Tables, property graphs and JSON' }));

export const COLUMN_FLAGS: readonly Flag[] = [
  { usage: '--from <column[=class]>', description: 'make each row an edge that starts at the node with this key' },
  { usage: '--to <column[=class]>', description: 'and ends at the node with this key' },
  { usage: '--link <column[=class]>', description: 'a column that holds the keys of other nodes', repeatable: true },
  { usage: '--column <column=type>', description: `${COLUMN_TYPES.join(', ')} (default: detected)`, repeatable: true },
  { usage: '--delimiter <character>', description: 'or "tab" (default: detected)', parse: parseDelimiter },
  {
    usage: '--array-delimiter <character>',
    description: 'between the values of an array, and between labels, under a Neo4j header (default: ";")',
    parse: parseDelimiter,
  },
  {
    usage: '--header-line <number>',
    description: 'the line that names the columns (default: detected)',
    parse: parseLine,
  },
  { usage: '--no-header', description: 'the first row is data; flags name the columns by position, from 1' },
  { usage: '--decimal <mark>', description: 'settles 1,234', choices: DECIMAL_MARKS },
  { usage: '--date-order <order>', description: 'settles 03/04/2021', choices: DATE_ORDERS },
].map((flag) => ({ ...flag, group: 'Tables' }));

export const SHEET_FLAG: Flag = {
  usage: '--sheet <name>',
  description: 'the sheet of a workbook, by name or position (default: every visible one)',
  group: 'Tables',
};

function parseDelimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (/^[^"\r\n]$/u.test(text)) return text;
  throw badInput('Give one character, or "tab".');
}

function parseLine(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw badInput('Lines are counted from 1.');
}
