import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import { type CommitLog, dropped, type LogBounds } from '../../storage/log/commit-log.js';

/** A commit's number, or a time, which stands for the last commit up to then. Text may hold either. */
export type AsOf = number | Date | string;

const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** The number of the commit that `asOf` names. */
export async function resolveAsOf(asOf: AsOf, log: CommitLog): Promise<number> {
  const sought = typeof asOf !== 'string' ? asOf : /^-?\d+$/.test(asOf) ? Number(asOf) : parseTime(asOf);
  const bounds = await log.bounds();
  if (typeof sought !== 'number') return commitAt(sought, bounds, log);
  checkKept(sought, bounds);
  return sought;
}

/** Throws unless the graph can be read as of the commit. */
export function checkKept(commit: number, { oldest, latest }: LogBounds): void {
  if (!Number.isInteger(commit) || commit < 0 || commit > latest)
    throw badInput(`There is no commit ${commit}. The latest is ${latest}.`, { latest });
  if (commit < oldest) throw dropped(`Commit ${commit}`, oldest);
}

/** Throws unless the commit's own changes are in the log. */
export function checkChangesKept(commit: number, bounds: LogBounds): void {
  checkKept(commit, bounds);
  if (commit === 0) throw badInput('Commit 0 is what the store held before it had a history, so it has no changes.');
  if (commit === bounds.oldest) throw dropped(`What came before commit ${commit}`, bounds.oldest);
}

/** An ISO 8601 date or time. Without a zone it is in UTC, so that it means the same on every machine. */
export function parseTime(text: string): Date {
  const [, day, clock = '00:00', zone = 'Z'] = ISO_TIME.exec(text) ?? [];
  const time = new Date(`${day}T${clock}${zone}`);
  // `Date` would take the 30th of February for a day in March.
  if (!Number.isNaN(time.getTime()) && new Date(day).toISOString().startsWith(day)) return time;
  throw badInput(`${JSON.stringify(text.slice(0, 80))} is no time. A time looks like 2024-03-05T14:30:00Z.`);
}

export function pastIsClosed(): KgsqlError {
  return new KgsqlError(
    'FORBIDDEN',
    'The past holds deleted statements, so it is only for callers who may write. --share-history opens it to readers.',
  );
}

async function commitAt(time: Date, bounds: LogBounds, log: CommitLog): Promise<number> {
  if (Number.isNaN(time.getTime())) throw badInput('The time is an invalid Date.');
  const commit = await lastCommitBy(time.getTime(), bounds, log);
  if (commit === undefined) throw dropped(`The graph of ${time.toISOString()}`, bounds.oldest);
  return commit;
}

/** The last commit up to a time, unless that has been dropped. */
export async function lastCommitBy(
  time: number,
  { oldest, latest }: LogBounds,
  log: CommitLog,
): Promise<number | undefined> {
  const hadBeenMade = async (commit: number): Promise<boolean> =>
    commit === 0 || ((await log.commits([commit]))[0]?.time ?? Infinity) <= time;
  if (!(await hadBeenMade(oldest))) return undefined;
  let [low, high] = [oldest, latest];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (await hadBeenMade(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
