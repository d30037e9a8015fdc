import type { Term } from '../../core/terms/term.js';

/** How one format spells the answers to SELECT and ASK. */
export interface ResultFormat {
  head(variables: readonly string[]): string;
  readonly rowStart: string;
  /** What stands before a value of the variable. */
  label(variable: string): string;
  readonly cell: (term: Term) => string;
  readonly cellSeparator: string;
  /** The cell of an unbound variable. Without it, there is no cell. */
  readonly unbound?: string;
  readonly rowEnd: string;
  readonly rowSeparator: string;
  readonly tail: string;
  boolean(value: boolean): string;
}
