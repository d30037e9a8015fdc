import { unique } from '../../core/runtime/collections.js';
import { badInput } from '../../core/runtime/errors.js';
import { checkChangesKept } from '../../kgsql/history/as-of.js';
import type { PlacedChange } from '../../kgsql/history/history.js';
import { type Commit, sizeOf } from '../../storage/log/commit-log.js';
import type { LoggedChange } from '../../storage/log/transition.js';
import { type Connection, connectionsOf } from '../listings/connection.js';
import { type Cursor, encodeCursor, foreignCursor, keyOf } from '../listings/cursor.js';
import { type PageArguments, type Slice, type SliceRequest, sliceOf } from '../listings/paging.js';
import type { Optional } from '../request/batch.js';
import { notNegative } from '../request/inputs.js';
import { AfterCommit, type Scope } from '../request/scope.js';

const COMMIT_ORDER = 'commits';

/** A change as GraphQL shows it. A subscription's event brings its commit along, as its caller may not read the log. */
export interface ChangeView {
  readonly change: LoggedChange;
  readonly commit?: Commit;
}

export async function findCommit({ number }: Optional<{ number: number }>, scope: Scope): Promise<Commit | undefined> {
  const history = await scope.history();
  const [commit] = await history.commits([number == null ? history.bounds.latest : notNegative(number, 'number')]);
  return commit;
}

/** The commits whose changes are kept, newest first. */
export async function listCommits(args: PageArguments, scope: Scope): Promise<Connection<Commit>> {
  const history = await scope.history();
  const { oldest, latest } = history.bounds;
  const read = async (request: SliceRequest): Promise<Commit[]> => {
    const after = numberIn(request.after, COMMIT_ORDER);
    const numbers = request.descending
      ? range(Math.max(after ?? oldest, oldest) + 1, latest + 1, request.limit)
      : range(-Math.min(after ?? Infinity, latest + 1) + 1, -oldest, request.limit).map((number) => -number);
    return (await history.commits(numbers)).filter((commit) => commit !== undefined);
  };
  const cursorOf = ({ number }: Commit): string => encodeCursor(COMMIT_ORDER, [String(number)]);
  const listing = {
    read: async (request: SliceRequest) => [sliceOf(await read(request), (commit) => commit, cursorOf)],
    counts: async () => [latest - oldest],
  };
  return connectionsOf(1, listing, args, scope)[0];
}

/** Each commit's changes, in the order of their writing. */
export async function changesOf(
  commits: readonly Commit[],
  args: PageArguments,
  scope: Scope,
): Promise<Connection<ChangeView>[]> {
  const history = await scope.history();
  for (const { number } of commits) checkChangesKept(number, history.bounds);
  const readOne = async (commit: Commit, { after, descending, limit }: SliceRequest): Promise<PlacedChange[]> => {
    const position = numberIn(after, `changes ${commit.number}`);
    const changes: PlacedChange[] = [];
    let [start, end] = descending
      ? [0, Math.min(position ?? Infinity, sizeOf(commit))]
      : [(position ?? -1) + 1, sizeOf(commit)];
    while (start < end && changes.length < limit) {
      const size = Math.min(limit - changes.length, end - start);
      const from = descending ? end - size : start;
      const part = await history.changes(commit, from, from + size);
      changes.push(...(descending ? part.reverse() : part));
      [start, end] = descending ? [start, from] : [from + size, end];
    }
    scope.operation.charge(changes.length);
    scope.rememberDeleted(changes.filter(({ kind }) => kind === 'deleted').map(({ statement }) => statement));
    return changes;
  };
  const listing = {
    async read(request: SliceRequest) {
      const slices: Slice<ChangeView>[] = [];
      for (const commit of commits) {
        const cursorOf = ({ position }: PlacedChange): string =>
          encodeCursor(`changes ${commit.number}`, [String(position)]);
        slices.push(sliceOf(await readOne(commit, request), (change): ChangeView => ({ change, commit }), cursorOf));
      }
      return slices;
    },
    counts: async () => commits.map(sizeOf),
  };
  return connectionsOf(commits.length, listing, args, scope);
}

export async function commitsOf(views: readonly ChangeView[], _args: object, scope: Scope): Promise<Commit[]> {
  const numbers = unique(views.filter(({ commit }) => !commit).map(({ change }) => change.commit));
  const commits = numbers.length > 0 ? await (await scope.history()).commits(numbers) : [];
  const byNumber = new Map(numbers.map((number, index) => [number, commits[index]]));
  return views.map(({ change, commit }) => (commit ?? byNumber.get(change.commit)) as Commit);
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

/** The first `limit` numbers from `start` up to, but without, `end`. */
function range(start: number, end: number, limit: number): number[] {
  return Array.from({ length: Math.max(0, Math.min(limit, end - start)) }, (_, step) => start + step);
}
