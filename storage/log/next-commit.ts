import { type ChangeSet, countsOf } from './change-set.js';
import type { Commit, CommitHeader, CommitOptions } from './commit-log.js';

/** The number under which a write is recorded. The caller holds the writers' lock. */
export function numberAfter(latest: number, { continues, restores }: CommitOptions): number {
  return restores?.number ?? (continues === latest ? latest : latest + 1);
}

/** The record of a write that follows `latest`, or that is a further part of it. */
export function nextCommit(latest: Commit | undefined, changes: ChangeSet, options: CommitOptions): Commit {
  const number = numberAfter(latest?.number ?? 0, options);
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
