import { badInput } from '../../../../core/runtime/errors.js';
import { datatypeOf, type Term } from '../../../../core/terms/term.js';
import { XSD } from '../../../../core/terms/vocabulary.js';
import { excerpt } from '../../../checked-terms.js';
import type { DocumentSink } from '../../../staging/document-sink.js';
import { type Property, readText } from '../layouts/layout.js';
import type { Row } from '../rows.js';
import { DATE_ORDERS, DECIMAL_MARKS, type TableOptions } from '../table-options.js';
import { CELL_FORMATS, type CellFormat, ColumnProfile, type Example, MISSING } from './column-profile.js';
import { asPlainNumber, infinityIn } from './numbers.js';

const NUMBER_TYPES = [XSD.integer, XSD.decimal, XSD.double];

/** `typed` is the value of a workbook's cell that is not text. */
export type ReadValue = (cell: string, typed: Term | undefined) => Term | undefined;

/** Infers the type of each column from all its cells. Where they are ambiguous, it fails and names the flag to give. */
export class ColumnTypes {
  readonly #profiles = new Map<Property, ColumnProfile>();
  /** The columns of a workbook that have typed cells. Their profiles cover only the other cells. */
  readonly #typedColumns = new Set<Property>();

  constructor(
    properties: readonly Property[],
    private readonly sink: DocumentSink,
    { decimal, dateOrder }: TableOptions,
    /** A workbook has none. */
    private readonly delimiter: string | undefined,
  ) {
    const number = decimal ? [decimal] : DECIMAL_MARKS;
    const date = dateOrder ? [dateOrder] : DATE_ORDERS;
    const formats = { number, date, boolean: ['boolean'], any: [...number, ...date, 'boolean'] } as const;
    for (const property of properties) {
      if (typeof property.type === 'string') this.#profiles.set(property, new ColumnProfile(formats[property.type]));
    }
  }

  scan({ cells, line, values }: Row): void {
    for (const [property, profile] of this.#profiles) {
      if (suitsColumn(values?.[property.index], property)) {
        this.#typedColumns.add(property);
        continue;
      }
      for (const value of valuesOf(property, cells)) {
        const text = textToRead(value, property);
        if (property.type !== 'number' || !infinityIn(text)) profile.add(text, line);
      }
    }
  }

  readerOf(property: Property): ReadValue {
    const { type, name } = property;
    if (typeof type !== 'string') return type;
    const profile = this.#profiles.get(property) as ColumnProfile;
    const hasTypedCells = this.#typedColumns.has(property);
    const candidates = type === 'any' || profile.matching.length > 0 ? profile.matching : profile.best.formats;
    if (candidates.length === 0 && !(hasTypedCells && profile.isEmpty)) {
      this.#warnOfMismatch(name, profile, hasTypedCells);
      return readText;
    }
    // A workbook that stores a whole column of digits as text means codes.
    if (type === 'any' && this.delimiter === undefined && !hasTypedCells && profile.hasOnlyDigits) return readText;

    const ambiguous = candidates.length > 1 ? profile.ambiguous : undefined;
    const format = ambiguous ? this.#disambiguate(property, candidates, ambiguous) : candidates.at(0);
    const missing = profile.firstMissing;
    if (missing)
      this.sink.warn(`${excerpt(missing.cell)} in the column ${excerpt(name)} is taken for no value.`, missing.line);
    return (cell, typed) => {
      if (suitsColumn(typed, property)) return typed;
      const text = textToRead(cell, property);
      const value = (format && CELL_FORMATS[format](text)) ?? (type === 'number' ? infinityIn(text) : undefined);
      if (value || MISSING.test(text)) return value;
      throw badInput(`${excerpt(cell)} in the column ${excerpt(name)} is not a ${type}.`);
    };
  }

  /** Goes by the other columns of the file, and for numbers then by its delimiter. */
  #disambiguate({ name, type }: Property, candidates: readonly CellFormat[], { cell, line }: Example): CellFormat {
    const shown = new Set(
      [...this.#profiles.values()].flatMap(({ matching }) => (matching.length === 1 ? matching : [])),
    );
    const supported = candidates.filter((format) => shown.has(format));
    if (supported.length === 1) return supported[0];
    const isNumber = candidates.includes('point');
    if (isNumber && supported.length === 0) {
      if (this.delimiter === ';' && cell.includes(',')) return 'comma';
      if (this.delimiter !== ';' && cell.includes('.')) return 'point';
    }
    const doubt = isNumber
      ? 'it may have a decimal mark or a thousands separator. Say which mark the file uses for decimals: --decimal point or --decimal comma'
      : 'the day or the month may come first. Say which: --date-order dmy or --date-order mdy';
    const asText = type === 'any' ? ` --column ${excerpt(`${name}=text`)} keeps it as text.` : '';
    const message = `${excerpt(cell)} in the column ${excerpt(name)} is ambiguous, as ${doubt}.${asText}`;
    throw this.sink.locate(badInput(message), line);
  }

  #warnOfMismatch(name: string, profile: ColumnProfile, hasTypedCells: boolean): void {
    const { formats, share } = profile.best;
    const mismatch = share >= 0.5 || hasTypedCells ? profile.mismatches.get(formats[0]) : profile.amount;
    if (!mismatch || /^0\d+$/.test(mismatch.cell)) return;
    this.sink.warn(`The column ${excerpt(name)} is kept as text, because of ${excerpt(mismatch.cell)}.`, mismatch.line);
  }
}

/** Whether a workbook's own value for a cell suits the type that its column is declared to have. */
function suitsColumn(typed: Term | undefined, { type }: Property): boolean {
  if (typed === undefined) return false;
  return type === 'any' || (type === 'number' && NUMBER_TYPES.includes(datatypeOf(typed)));
}

function textToRead(cell: string, { type }: Property): string {
  return type === 'number' ? asPlainNumber(cell.trim()) : cell.trim();
}

/** The texts of a cell that are not empty: one, or several if the column splits its cells. */
export function valuesOf({ index, split }: Property, cells: readonly string[]): string[] {
  const cell = cells[index];
  if (cell === '') return [];
  return (split?.(cell) ?? [cell]).filter((value) => value.trim() !== '');
}
