import { badInput } from '../../core/runtime/errors.js';
import { type ChangeSet, countsOf } from './change-set.js';
import type { Commit, CommitHeader, CommitOptions, LogBounds } from './commit-log.js';

/** The log as a writer finds it, under the writers' lock. */
export interface LogEnd extends LogBounds {
  readonly latestCommit: Commit | undefined;
  /** Whether the latest commit has already added, changed or deleted one of these statements. */
  overlaps(latest: Commit, changes: ChangeSet): Promise<boolean>;
}

/** The number that a write expects to get. A commit whose changes a compaction has dropped takes no further part. */
export function numberAfter({ oldest, latest }: LogBounds, { continues, restores }: CommitOptions): number {
  return restores?.number ?? (continues === latest && latest > oldest ? latest : latest + 1);
}

/**
 * The record of a write that follows the latest commit, or that is a further part of it. A part that meets a statement
 * again starts a new commit. So a commit only grows at its end, and what a subscriber has read of it stays true.
 */
export async function nextCommit(log: LogEnd, changes: ChangeSet, options: CommitOptions): Promise<Commit> {
  const { latestCommit: latest } = log;
  let number = numberAfter(log, options);
  if (latest?.number === number && number > log.oldest && (await log.overlaps(latest, changes))) {
    if (options.restores) throw badInput(`The backup changes a statement twice in commit ${number}.`);
    number++;
  }
  const { inserted, updated, deleted } = countsOf(changes);
  const earlier = latest?.number === number ? latest : undefined;
  const header: CommitHeader = earlier ?? {
    number,
    // Clocks are set back, and those of two machines differ.
    time: options.restores?.time ?? Math.max(Date.now(), latest?.time ?? 0),
    author: options.author,
    message: options.message,
  };
  return {
    ...header,
    inserted: inserted + (earlier?.inserted ?? 0),
    updated: updated + (earlier?.updated ?? 0),
    deleted: deleted + (earlier?.deleted ?? 0),
  };
}
