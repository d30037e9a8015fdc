import { literal, type Term } from '../../../../core/terms/term.js';
import { XSD } from '../../../../core/terms/vocabulary.js';
import { dateIn } from './dates.js';
import { numberIn } from './numbers.js';

/** The ways to read a cell as something other than text. Each gives nothing for a cell that it does not fit. */
export const READINGS = {
  point: (cell: string) => numberIn(cell, 'point'),
  comma: (cell: string) => numberIn(cell, 'comma'),
  dmy: (cell: string) => dateIn(cell, 'dmy'),
  mdy: (cell: string) => dateIn(cell, 'mdy'),
  boolean: (cell: string) => (/^(?:true|false)$/i.test(cell) ? literal(cell.toLowerCase(), XSD.boolean) : undefined),
} satisfies Record<string, (cell: string) => Term | undefined>;

export type Reading = keyof typeof READINGS;

export interface Example {
  readonly cell: string;
  readonly line: number;
}

/** What people and programs write for a value that is not there. */
export const MISSING = /^(?:#?N\/?A|#(?:DIV\/0|VALUE|REF|NUM)!|NULL|NaN|None|\\N|[-–—?])$/i;
const AMOUNT = /^-?(?:\p{Sc}\s?-?[\d.,]+|[\d.,]+\s?[%\p{Sc}])$/u;

/** Past this many cells, a reading that has failed is no longer tried. */
const COUNTED_CELLS = 1000;

/** What all the cells of a column have in common. A column has one type, so that 12345 is text beside 00123. */
export class ColumnProfile {
  /** For each reading, the first cell that it does not fit. */
  readonly misfits = new Map<Reading, Example>();
  /** The first cell that two readings take for different values, such as 03/04/2021. */
  ambiguous: Example | undefined;
  /** The first cell, if it is a number with a currency or percent sign. */
  amount: Example | undefined;
  firstMissing: Example | undefined;
  hasOnlyDigits = true;
  #cells = 0;
  readonly #fits = new Map<Reading, number>();

  constructor(private readonly readings: readonly Reading[]) {}

  add(cell: string, line: number): void {
    if (MISSING.test(cell)) {
      this.firstMissing ??= { cell, line };
      return;
    }
    this.hasOnlyDigits &&= /^\d+$/.test(cell);
    const isCounted = ++this.#cells <= COUNTED_CELLS;
    if (this.#cells === 1 && AMOUNT.test(cell)) this.amount = { cell, line };
    let earlier: Term | undefined;
    for (const reading of this.readings) {
      if (!isCounted && this.misfits.has(reading)) continue;
      const value = READINGS[reading](cell);
      if (!value && !this.misfits.has(reading)) this.misfits.set(reading, { cell, line });
      if (value && isCounted) this.#fits.set(reading, (this.#fits.get(reading) ?? 0) + 1);
      if (value && earlier && value !== earlier) this.ambiguous ??= { cell, line };
      earlier = value ?? earlier;
    }
  }

  get isEmpty(): boolean {
    return this.#cells === 0;
  }

  /** The readings that fit every cell. */
  get perfect(): Reading[] {
    return this.#cells === 0 ? [] : this.readings.filter((reading) => !this.misfits.has(reading));
  }

  /** The readings that fit the most cells, and the share of the cells that they fit. */
  get best(): { readonly readings: Reading[]; readonly share: number } {
    const most = Math.max(0, ...this.#fits.values());
    const readings = this.readings.filter((reading) => (this.#fits.get(reading) ?? 0) === most);
    return { readings, share: most / Math.min(this.#cells, COUNTED_CELLS) };
  }
}
