import { unique } from '../../core/runtime/collections.js';
import { badInput } from '../../core/runtime/errors.js';
import { checkChangesKept } from '../../kgsql/history/as-of.js';
import type { History, PlacedChange, ShownCommit } from '../../kgsql/history/history.js';
import { type Commit, type Counts, sizeOf } from '../../storage/log/commit-log.js';
import type { LoggedChange } from '../../storage/log/transition.js';
import { BATCH_SIZE } from '../../storage/source.js';
import { type Connection, connectionsOf } from '../listings/connection.js';
import { type Cursor, encodeCursor, foreignCursor, keyOf } from '../listings/cursor.js';
import { type PageArguments, type Slice, type SliceRequest, sliceOf } from '../listings/paging.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import { AfterCommit, type Scope } from '../request/scope.js';

const COMMIT_ORDER = 'commits';
const MAX_COMMITS_PER_CALL = 1024;

/** A change as GraphQL shows it. A subscription's event brings its commit along, as its caller may not read the log. */
export interface ChangeView {
  readonly change: LoggedChange;
  readonly commit?: ShownCommit;
}

export async function findCommit(
  { number }: Optional<{ number: number }>,
  scope: Scope,
): Promise<ShownCommit | undefined> {
  const history = await scope.history();
  const { oldest, latest } = history.bounds;
  const [commit] = await history.shownCommits([number == null ? latest : notNegative(number, 'number')]);
  return commit ?? (number == null ? (await commitsFrom(latest - 1, oldest, 1, history))[0] : undefined);
}

/** The first `limit` commits that the reader sees, from the number `start` up or down to, but without, `end`. */
async function commitsFrom(
  start: number,
  end: number,
  limit: number,
  history: History,
  step = -1,
): Promise<ShownCommit[]> {
  const found: ShownCommit[] = [];
  for (let next = start; (end - next) * step > 0 && found.length < limit; ) {
    const length = Math.min(limit - found.length, (end - next) * step, MAX_COMMITS_PER_CALL);
    for (const commit of await history.shownCommits(Array.from({ length }, (_, index) => next + index * step)))
      if (commit) found.push(commit);
    next += length * step;
  }
  return found;
}

/** The commits whose changes are kept, newest first. */
export async function listCommits(args: PageArguments, scope: Scope): Promise<Connection<ShownCommit>> {
  const history = await scope.history();
  const { oldest, latest } = history.bounds;
  const read = ({ after: cursor, descending, limit }: SliceRequest): Promise<ShownCommit[]> => {
    const after = numberIn(cursor, COMMIT_ORDER);
    return descending
      ? commitsFrom(Math.max(after ?? oldest, oldest) + 1, latest + 1, limit, history, 1)
      : commitsFrom(Math.min(after ?? Infinity, latest + 1) - 1, oldest, limit, history);
  };
  const cursorOf = ({ number }: ShownCommit): string => encodeCursor(COMMIT_ORDER, [String(number)]);
  const listing = {
    read: async (request: SliceRequest) => [sliceOf(await read(request), (commit) => commit, cursorOf)],
    counts: async () => [
      history.hidesChanges ? (await commitsFrom(latest, oldest, Infinity, history)).length : latest - oldest,
    ],
  };
  return connectionsOf(1, listing, args, scope)[0];
}

/** Each commit's changes, in the order of their writing. */
export async function changesOf(
  shown: readonly ShownCommit[],
  args: PageArguments,
  scope: Scope,
): Promise<Connection<ChangeView>[]> {
  const history = await scope.history();
  for (const { number } of shown) checkChangesKept(number, history.bounds);
  const commits = await recordsOf(shown, history);
  const readOne = async (commit: Commit, { after, descending, limit }: SliceRequest): Promise<PlacedChange[]> => {
    const position = numberIn(after, `changes ${commit.number}`);
    const changes: PlacedChange[] = [];
    let [start, end] = descending
      ? [0, Math.min(position ?? Infinity, sizeOf(commit))]
      : [(position ?? -1) + 1, sizeOf(commit)];
    while (start < end && changes.length < limit) {
      const size = Math.min(history.hidesChanges ? BATCH_SIZE : limit - changes.length, end - start);
      const from = descending ? end - size : start;
      const part = await history.changes(commit, from, from + size);
      changes.push(...(descending ? part.reverse() : part).slice(0, limit - changes.length));
      [start, end] = descending ? [start, from] : [from + size, end];
    }
    scope.operation.charge(changes.length);
    scope.rememberDeleted(changes.filter(({ kind }) => kind === 'deleted').map(({ statement }) => statement));
    return changes;
  };
  const listing = {
    async read(request: SliceRequest) {
      const slices: Slice<ChangeView>[] = [];
      for (const [index, commit] of commits.entries()) {
        const cursorOf = ({ position }: PlacedChange): string =>
          encodeCursor(`changes ${commit.number}`, [String(position)]);
        slices.push(
          sliceOf(await readOne(commit, request), (change): ChangeView => ({ change, commit: shown[index] }), cursorOf),
        );
      }
      return slices;
    },
    counts: async () => (await Promise.all(commits.map((commit) => history.countsOf(commit)))).map(sizeOf),
  };
  return connectionsOf(commits.length, listing, args, scope);
}

/** Resolves one of a commit's counts. */
export function countOfCommits(
  kind: keyof Counts,
): (shown: readonly ShownCommit[], args: object, scope: Scope) => Promise<number[]> {
  return async (shown, _args, scope) => {
    const counts: number[] = [];
    for (const commit of shown) {
      const history = commit[kind] === undefined ? await scope.history() : undefined;
      const known = history ? await history.countsOf((await recordsOf([commit], history))[0]) : commit;
      counts.push(known[kind] as number);
    }
    return counts;
  };
}

/** The commits as they are in the log, whose counts give the positions of their changes. */
async function recordsOf(shown: readonly ShownCommit[], history: History): Promise<Commit[]> {
  return (history.hidesChanges ? await history.commits(shown.map(({ number }) => number)) : shown) as Commit[];
}

export async function commitsOf(views: readonly ChangeView[], _args: object, scope: Scope): Promise<ShownCommit[]> {
  const numbers = unique(views.filter(({ commit }) => !commit).map(({ change }) => change.commit));
  const history = numbers.length > 0 ? await scope.history() : undefined;
  const commits = (await history?.commits(numbers))?.map((commit) => history?.shown(commit as Commit)) ?? [];
  const byNumber = new Map(numbers.map((number, index) => [number, commits[index]]));
  return views.map(({ change, commit }) => (commit ?? byNumber.get(change.commit)) as ShownCommit);
}

export async function revertCommit(number: number, scope: Scope): Promise<AfterCommit<Commit>> {
  await scope.write((writer) => writer.revert(number), { message: `Revert commit ${number}` });
  return new AfterCommit(() => {
    if (scope.commit) return scope.commit;
    throw badInput(`The mutation that reverts commit ${number} leaves the graph as it was, so it made no commit.`);
  });
}

function numberIn(cursor: Cursor | undefined, order: string): number | undefined {
  const key = keyOf(cursor, order);
  if (cursor && !/^\d{1,15}$/.test(key ?? '')) throw foreignCursor(cursor);
  return cursor && Number(key);
}
