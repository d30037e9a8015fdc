import type { DictionaryCaches } from '../core/terms/dictionary-caches.js';
import type { Slot } from '../core/terms/statement.js';
import type { TermId } from '../core/terms/term-id.js';

export type WrittenStatement = Readonly<Record<Slot, TermId>>;

/** Names one state of a store. An import's commit grows in parts, so its number alone would not do. */
export interface LogPosition {
  readonly commit: number;
  /** Tells the commit from one of the same number in a store that has since been replaced. */
  readonly time: number;
  /** How many statements the commit has touched. Commit 0 has no record, and any number that tells its states apart. */
  readonly size: number;
}

/** What it takes to keep an index that is derived from a store up to date, whichever process writes. */
export interface ChangeTracker {
  /** Holds the derived indexes of one open store. */
  readonly caches: DictionaryCaches;

  /** The reader sees every change up to here. It is unknown in a store that keeps no log. */
  position(): Promise<LogPosition | undefined>;

  /**
   * The statements that were written between two positions, as they were before and after, and perhaps a few others.
   * Gives nothing if there are more than `limit`, or if the log does not lead from one position to the other.
   */
  changesBetween(from: LogPosition, to: LogPosition, limit: number): Promise<WrittenStatement[] | undefined>;
}

/** Negative if `a` is the earlier one. */
export function comparePositions(a: LogPosition, b: LogPosition): number {
  return a.time - b.time || a.commit - b.commit || a.size - b.size;
}
