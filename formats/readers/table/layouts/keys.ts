import { badInput } from '../../../../core/runtime/errors.js';
import { excerpt } from '../../../checked-terms.js';
import { FingerprintMap } from '../../../fingerprints.js';
import type { Row } from '../rows.js';
import { MISSING } from '../values/column-profile.js';
import { unguarded } from './layout.js';

const WHOLE_NUMBER = /^-?\d+(?:\.0)?$/;
/** What databases write for a missing foreign key. */
const SQL_NULL = /^(?:NULL|\\N)$/;

/**
 * How a table writes the keys of one class, in all the columns that hold them. pandas writes a column of integers as
 * `1.0` once it has a gap. With no sign of that, `1.0` may be a version or a section number, and stays as it is.
 */
export class KeyFormat {
  readonly columns: number[] = [];
  /** The column that names the table's own rows, which has no gaps and so shows how the keys are really written. */
  keyColumn: number | undefined;
  #hasGap = false;
  #hasNumber = false;
  #hasPlainInteger = false;
  #hasOtherKey = false;

  scan({ cells }: Row): void {
    if (this.#hasOtherKey) return;
    for (const index of this.columns) {
      const cell = cells[index].trim();
      if (WHOLE_NUMBER.test(cell)) {
        this.#hasNumber = true;
        if (!cell.endsWith('.0')) this.#hasPlainInteger = true;
        else if (index === this.keyColumn) this.#hasOtherKey = true;
      } else if (cell === '' || MISSING.test(cell)) this.#hasGap = true;
      else this.#hasOtherKey = true;
    }
  }

  keyOf(cell: string): string {
    const key = unguarded(cell.trim());
    const areIntegers = !this.#hasOtherKey && (this.#hasGap || this.#hasPlainInteger);
    return areIntegers && key.endsWith('.0') ? key.slice(0, -2) : key;
  }

  /** `NA` and `None` could be real keys, unless all the others are numbers. */
  isMissing(cell: string): boolean {
    return (this.#hasNumber && !this.#hasOtherKey ? MISSING : SQL_NULL).test(cell.trim());
  }
}

/** The key formats of a table, by class. */
export class KeyFormats {
  readonly #formats = new Map<string | undefined, KeyFormat>();

  of(type: string | undefined, column: number, isKey = false): KeyFormat {
    const format = this.#formats.get(type) ?? new KeyFormat();
    this.#formats.set(type, format);
    format.columns.push(column);
    if (isKey) format.keyColumn = column;
    return format;
  }

  scan(row: Row): void {
    for (const format of this.#formats.values()) format.scan(row);
  }
}

/** A column that no row may leave empty. */
export class RequiredColumn {
  readonly #lineOfKey = new FingerprintMap();

  constructor(
    private readonly header: readonly string[],
    readonly index: number,
    private readonly format?: KeyFormat,
  ) {}

  valueIn({ cells }: Row): string {
    const cell = cells[this.index];
    const value = this.format?.keyOf(cell) ?? unguarded(cell.trim());
    if (value === '')
      throw badInput(`The column ${excerpt(this.header[this.index])} is empty in this row, and must not be.`);
    return value;
  }

  /** Two rows with one key would silently become one. */
  uniqueValueIn(row: Row): string {
    const key = this.valueIn(row);
    const earlier = this.#lineOfKey.add([key], row.line);
    if (earlier === undefined) return key;
    throw badInput(
      `The key ${excerpt(key)} in the column ${excerpt(this.header[this.index])} is also that of line ${earlier}.`,
    );
  }
}

/** A column whose heading suggests a key. It is one if every row has a value of its own. */
export class CandidateKey {
  #seen: FingerprintMap | undefined = new FingerprintMap();

  constructor(readonly index: number) {}

  get isUnique(): boolean {
    return this.#seen !== undefined;
  }

  scan({ cells }: Row): void {
    const cell = cells[this.index].trim();
    if (cell === '' || this.#seen?.add([cell], 0) !== undefined) this.#seen = undefined;
  }
}
