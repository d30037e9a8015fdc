import type { Budget } from '../../../core/runtime/budget.js';
import type { Slot } from '../../../core/terms/statement.js';
import type { Column } from '../../../core/terms/term-id.js';
import type { ConstantPattern } from '../../../storage/source.js';

/** Below this many matches, to filter them all is cheaper than to find the subjects. */
const MIN_MATCHES_TO_NARROW = 32;
const MAX_SUBJECTS = 2 ** 18;
/** Generous, since a request may find many lists of subjects. */
const BYTES_PER_SUBJECT = 1024;

/** Decides which statements a view shows, a batch at a time. */
export interface StatementFilter {
  /** The slots that it reads. */
  readonly slots: readonly Slot[];
  /** The rows to show, in order. */
  keep(statements: Readonly<Partial<Record<Slot, Column>>>): Promise<Uint32Array>;
  /** Ascending ids that include the subject of each match to show, unless finding them takes over `limit` rows. */
  subjects?(pattern: ConstantPattern, limit: number): Promise<Column | undefined>;
}

/** The filter's subjects for a pattern, if it has any and they are no more than the matches that they would save. */
export async function subjectsWithin(
  filter: StatementFilter,
  pattern: ConstantPattern,
  matches: number,
  budget: Budget,
): Promise<Column | undefined> {
  if (matches < MIN_MATCHES_TO_NARROW) return undefined;
  const subjects = await filter.subjects?.(
    pattern,
    Math.min(matches, MAX_SUBJECTS, budget.limits.maxMemory / BYTES_PER_SUBJECT),
  );
  return subjects && subjects.length <= matches ? subjects : undefined;
}
