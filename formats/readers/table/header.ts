import { badInput } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import { excerpt } from '../../checked-terms.js';
import type { Layout, Property } from './layouts/layout.js';
import { isNumeric, type Row } from './rows.js';

export const NO_HEADER_ADVICE = 'If it is data, add a header or give --no-header.';
/** An IRI, a path, a mail address, a date or a number with a fraction: things that rarely head a column of their like. */
const VALUE_SHAPES = [/^<?\w+:\/\//, /^\/\w+\//, /^\S+@\S+\.\w+$/, /^\d+[-/.]\d+[-/.]\d+/, /^-?\d+\.\d+$/];

/** Spreadsheets save empty columns on the right, which do not count. */
export function headingsOf(cells: readonly string[]): string[] {
  const headings = cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== '') + 1);
  if (headings.every(isNumeric)) {
    throw badInput(
      `A table starts with a header that names its columns, and this row has only numbers. ${NO_HEADER_ADVICE}`,
    );
  }
  return headings.map((cell, index) => cell.trim() || positionalHeading(index));
}

export function positionalHeading(index: number): string {
  return `column${index + 1}`;
}

/** Why the header seems to be a row of data, if it does. */
export function resemblanceToData(header: readonly string[], rows: readonly Row[]): string | undefined {
  if (isNumeric(header[0])) return 'starts with a number';
  const body = rows.filter((row) => !repeatsHeader(row, header));
  if (body.length === 0) return undefined;
  const columns = header.map((_, index) => body.map(({ cells }) => cells[index] ?? ''));
  // In a list of triples or of edges, a node turns up at either end.
  const mirror = (index: number): string[] => (header.length <= 3 ? columns[header.length - 1 - index] : []);
  const recurring = header.find((cell, index) => columns[index].includes(cell) || mirror(index).includes(cell));
  if (recurring !== undefined) return `holds ${excerpt(recurring)}, as a row below it does`;
  const alike = header.find((cell, index) => hasShapeOf(cell, columns[index]));
  return alike === undefined ? undefined : `holds ${excerpt(alike)}, which looks like the values below it`;
}

function hasShapeOf(heading: string, column: readonly string[]): boolean {
  const shape = VALUE_SHAPES.find((pattern) => pattern.test(heading));
  if (shape) return column.every((cell) => shape.test(cell));
  // Codes such as Q42 and GO:0008150. A year may head a column of numbers.
  const withoutDigits = (text: string): string => text.replace(/\d+/g, '0');
  const isCode = /\d/.test(heading) && !isNumeric(heading);
  return isCode && column.every((cell) => withoutDigits(cell) === withoutDigits(heading));
}

/** Files that were joined end to end have their header several times. */
export function repeatsHeader({ cells }: Row, header: readonly string[]): boolean {
  return header.length > 1 && header.every((heading, index) => cells[index] === heading);
}

/** Refuses two columns that give one predicate, as `first name` and `first_name` do. */
export function checkPropertiesDiffer({ properties, firstEdgeColumn = 0 }: Layout): void {
  const seen = new Map<Term, Property[]>();
  for (const property of properties) {
    const { name, predicate, about, index } = property;
    const others = seen.get(predicate) ?? [];
    seen.set(predicate, [...others, property]);
    const earlier = others.find(
      (other) => other.about === about && other.index < firstEdgeColumn === index < firstEdgeColumn,
    );
    if (!earlier) continue;
    const clash =
      earlier.name === name
        ? `Two columns are named ${excerpt(name)}.`
        : `The columns ${excerpt(earlier.name)} and ${excerpt(name)} give the same property.`;
    const [first, second] = [earlier.index + 1, index + 1];
    throw badInput(
      `${clash} Rename one, or name them by position: --column ${second}=skip, or --from ${first} --to ${second}.`,
    );
  }
}
