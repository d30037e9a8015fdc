import type { Term } from '../../core/terms/term.js';

/** How one format writes the results of SELECT and ASK. */
export interface ResultFormat {
  head(variables: readonly string[]): string;
  readonly rowStart: string;
  /** The text before each value of the variable. */
  label(variable: string): string;
  readonly cell: (term: Term) => string;
  readonly cellSeparator: string;
  /** The cell of an unbound variable. If this is undefined, the cell is left out. */
  readonly unbound?: string;
  readonly rowEnd: string;
  readonly rowSeparator: string;
  readonly tail: string;
  boolean(value: boolean): string;
}
