import type { Item } from './items.js';
import type { Path } from './paths.js';

/** A row of ids. An unbound cell is `undefined`. */
export type Row = readonly (string | undefined)[];

/** What a command or a search found. Its rows hold only ids, and only the visible ones are looked up. */
export interface Answer {
  readonly summary: string;
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
  /** Where the rows are statements, their ids. These are drawn in place of the rows' nodes and what links them. */
  readonly statementIds?: readonly string[];
  /** The cells that hold a path, by their ids. Each is drawn as its statements. */
  readonly paths?: ReadonlyMap<string, Path>;
  lookUp(ids: readonly string[], signal: AbortSignal): Promise<Map<string, Item>>;
  /** Present if there are more rows to fetch. */
  readonly more?: { readonly label: string; load(signal: AbortSignal): Promise<Answer> };
}

export function idsIn(rows: readonly Row[]): string[] {
  return rows.flat().filter((id) => id !== undefined);
}
