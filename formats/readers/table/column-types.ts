import { badInput } from '../../../core/runtime/errors.js';
import { excerpt } from '../../checked-terms.js';
import type { Intake } from '../../staging/intake.js';
import { ColumnProfile, type Example, MISSING, READINGS, type Reading } from './column-profile.js';
import { type Property, type ReadCell, readText } from './layout.js';
import { asPlainNumber, infinityIn } from './numbers.js';
import type { Row } from './rows.js';
import { DATE_ORDERS, DECIMAL_MARKS, type TableOptions } from './table-options.js';

/** Learns from all the rows how to read each column. What they leave open is asked, never guessed. */
export class ColumnTypes {
  readonly #profiles = new Map<Property, ColumnProfile>();

  constructor(
    properties: readonly Property[],
    private readonly intake: Intake,
    { decimal, dateOrder }: TableOptions,
    private readonly delimiter: string,
  ) {
    const number = decimal ? [decimal] : DECIMAL_MARKS;
    const date = dateOrder ? [dateOrder] : DATE_ORDERS;
    const readings = { number, date, boolean: ['boolean'], any: [...number, ...date, 'boolean'] } as const;
    for (const property of properties) {
      if (typeof property.type === 'string') this.#profiles.set(property, new ColumnProfile(readings[property.type]));
    }
  }

  study({ cells, line }: Row): void {
    for (const [property, profile] of this.#profiles) {
      for (const value of valuesOf(property, cells)) {
        const text = textToRead(value, property);
        if (property.type !== 'number' || !infinityIn(text)) profile.add(text, line);
      }
    }
  }

  readerOf(property: Property): ReadCell {
    const { type, name } = property;
    if (typeof type !== 'string') return type;
    const profile = this.#profiles.get(property) as ColumnProfile;
    const candidates = type === 'any' || profile.perfect.length > 0 ? profile.perfect : profile.best.readings;
    if (candidates.length === 0) {
      this.#warnOfMisfit(name, profile);
      return readText;
    }
    const read =
      READINGS[
        candidates.length > 1 && profile.ambiguous
          ? this.#settle(property, candidates, profile.ambiguous)
          : candidates[0]
      ];
    const missing = profile.firstMissing;
    if (missing)
      this.intake.warn(`${excerpt(missing.cell)} in the column ${excerpt(name)} is taken for no value.`, missing.line);
    return (cell) => {
      const text = textToRead(cell, property);
      const value = read(text) ?? (type === 'number' ? infinityIn(text) : undefined);
      if (value || MISSING.test(text)) return value;
      throw badInput(`${excerpt(cell)} in the column ${excerpt(name)} is not a ${type}.`);
    };
  }

  /** Another column may show which way the file writes them, and so may the delimiter for numbers. */
  #settle({ name, type }: Property, candidates: readonly Reading[], { cell, line }: Example): Reading {
    const shown = new Set([...this.#profiles.values()].flatMap(({ perfect }) => (perfect.length === 1 ? perfect : [])));
    const supported = candidates.filter((reading) => shown.has(reading));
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
    throw this.intake.locate(badInput(message), line);
  }

  #warnOfMisfit(name: string, profile: ColumnProfile): void {
    const { readings, share } = profile.best;
    const misfit = share >= 0.5 ? profile.misfits.get(readings[0]) : profile.amount;
    if (!misfit || /^0\d+$/.test(misfit.cell)) return;
    this.intake.warn(`The column ${excerpt(name)} is kept as text, because of ${excerpt(misfit.cell)}.`, misfit.line);
  }
}

function textToRead(cell: string, { type }: Property): string {
  return type === 'number' ? asPlainNumber(cell.trim()) : cell.trim();
}

/** The texts of a cell that are not empty: one, or those of a list. */
export function valuesOf({ index, isList }: Property, cells: readonly string[]): string[] {
  const cell = cells[index] ?? '';
  return (isList ? cell.split(';') : [cell]).filter((value) => value.trim() !== '');
}
