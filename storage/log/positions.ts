import type { TermId } from '../../core/terms/term-id.js';
import type { LogPosition } from '../tracker.js';
import { type Commit, type CommitLog, type Revision, sizeOf } from './commit-log.js';

export function positionAfter(commit: Commit): LogPosition {
  return { commit: commit.number, time: commit.time, size: sizeOf(commit) };
}

/** `ChangeTracker.changesBetween`, for any log. `readEntries` gives the ids that were touched between the positions. */
export async function changesInLog(
  log: CommitLog,
  readEntries: () => Promise<TermId[]>,
  { from, to, limit }: { readonly from: LogPosition; readonly to: LogPosition; readonly limit: number },
): Promise<Revision[] | undefined> {
  if (to.commit < from.commit || to.commit - from.commit > limit) return undefined;
  const numbers = Array.from({ length: to.commit - from.commit + 1 }, (_, step) => from.commit + step);
  const [{ oldest }, commits] = await Promise.all([log.bounds(), log.commits(numbers)]);
  const [first] = commits;
  if (from.commit < oldest || first?.time !== from.time || commits.includes(undefined)) return undefined;
  const hasGrown = sizeOf(first) !== from.size;
  // The changes of the oldest commit are not kept.
  if (hasGrown && from.commit === oldest) return undefined;
  if (commits.reduce((sum, commit) => sum + sizeOf(commit as Commit), -from.size) > limit) return undefined;

  const ids = Float64Array.from(new Set(await readEntries()));
  return (await log.revisionsOf(ids, hasGrown ? from.commit - 1 : from.commit, to.commit)).flat();
}
