import { literal, type Term } from '../../../../core/terms/term.js';
import { XSD } from '../../../../core/terms/vocabulary.js';
import { dateIn } from './dates.js';
import { numberIn } from './numbers.js';

/** The parsers for cells that are not text. Each returns nothing for a cell that it does not fit. */
export const CELL_FORMATS = {
  point: (cell: string) => numberIn(cell, 'point'),
  comma: (cell: string) => numberIn(cell, 'comma'),
  dmy: (cell: string) => dateIn(cell, 'dmy'),
  mdy: (cell: string) => dateIn(cell, 'mdy'),
  boolean: (cell: string) => (/^(?:true|false)$/i.test(cell) ? literal(cell.toLowerCase(), XSD.boolean) : undefined),
} satisfies Record<string, (cell: string) => Term | undefined>;

export type CellFormat = keyof typeof CELL_FORMATS;

export interface Example {
  readonly cell: string;
  readonly line: number;
}

/** What people and programs write for a value that is not there. */
export const MISSING = /^(?:#?N\/?A|#(?:DIV\/0|VALUE|REF|NUM)!|NULL|NaN|None|\\N|[-–—?])$/i;
const AMOUNT = /^-?(?:\p{Sc}\s?-?[\d.,]+|[\d.,]+\s?[%\p{Sc}])$/u;

/** Past this many cells, a format that has failed is no longer tried. */
const COUNTED_CELLS = 1000;

/** What all the cells of a column have in common. A column has one type, so that 12345 is text beside 00123. */
export class ColumnProfile {
  /** For each format, the first cell that it does not fit. */
  readonly mismatches = new Map<CellFormat, Example>();
  /** The first cell that two formats take for different values, such as 03/04/2021. */
  ambiguous: Example | undefined;
  /** The first cell, if it is a number with a currency or percent sign. */
  amount: Example | undefined;
  firstMissing: Example | undefined;
  hasOnlyDigits = true;
  #cells = 0;
  readonly #matchCounts = new Map<CellFormat, number>();

  constructor(private readonly formats: readonly CellFormat[]) {}

  add(cell: string, line: number): void {
    if (MISSING.test(cell)) {
      this.firstMissing ??= { cell, line };
      return;
    }
    this.hasOnlyDigits &&= /^\d+$/.test(cell);
    const isCounted = ++this.#cells <= COUNTED_CELLS;
    if (this.#cells === 1 && AMOUNT.test(cell)) this.amount = { cell, line };
    let earlier: Term | undefined;
    for (const format of this.formats) {
      if (!isCounted && this.mismatches.has(format)) continue;
      const value = CELL_FORMATS[format](cell);
      if (!value && !this.mismatches.has(format)) this.mismatches.set(format, { cell, line });
      if (value && isCounted) this.#matchCounts.set(format, (this.#matchCounts.get(format) ?? 0) + 1);
      if (value && earlier && value !== earlier) this.ambiguous ??= { cell, line };
      earlier = value ?? earlier;
    }
  }

  get isEmpty(): boolean {
    return this.#cells === 0;
  }

  /** The formats that fit every cell. */
  get matching(): CellFormat[] {
    return this.#cells === 0 ? [] : this.formats.filter((format) => !this.mismatches.has(format));
  }

  /** The formats that fit the most cells, and the share of the cells that they fit. */
  get best(): { readonly formats: CellFormat[]; readonly share: number } {
    const most = Math.max(0, ...this.#matchCounts.values());
    const formats = this.formats.filter((format) => (this.#matchCounts.get(format) ?? 0) === most);
    return { formats, share: most / Math.min(this.#cells, COUNTED_CELLS) };
  }
}
