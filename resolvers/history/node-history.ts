import { once } from '../../core/runtime/collections.js';
import type { Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import { type HistoryPlace, newestFirst } from '../../kgsql/history/history.js';
import type { LoggedChange } from '../../storage/log/transition.js';
import { type Connection, connectionsOf } from '../listings/connection.js';
import { type Cursor, encodeCursor, foreignCursor } from '../listings/cursor.js';
import { type PageArguments, type Slice, type SliceRequest, sliceOf } from '../listings/paging.js';
import { type GraphNode, termOf } from '../nodes/graph-node.js';
import type { Scope } from '../request/scope.js';
import type { ChangeView } from './commits.js';

const HISTORY_ORDER = 'history';

/** Each node's history, newest first. A page costs what the whole history does. */
export async function historyOf(
  nodes: readonly GraphNode[],
  args: PageArguments,
  scope: Scope,
): Promise<Connection<ChangeView>[]> {
  const history = await scope.history();
  const histories = once(async () => {
    const lists = await history.about(nodes.map(termOf));
    scope.rememberDeleted(lists.flatMap(stillDeleted));
    return lists;
  });
  const listing = {
    read: async (request: SliceRequest) => (await histories()).map((changes) => sliceAfter(changes, request)),
    counts: async () => (await histories()).map(({ length }) => length),
  };
  return connectionsOf(nodes.length, listing, args, scope);
}

function sliceAfter(changes: readonly LoggedChange[], { after, descending, limit }: SliceRequest): Slice<ChangeView> {
  const place = after && placeIn(after);
  const rest = place ? changes.filter((change) => newestFirst(change, place) * (descending ? -1 : 1) > 0) : changes;
  const page = descending ? rest.slice(-limit).reverse() : rest.slice(0, limit);
  const cursorOf = ({ commit, statement }: LoggedChange): string =>
    encodeCursor(HISTORY_ORDER, [String(commit), statement.id]);
  return sliceOf(page, (change) => ({ change }), cursorOf);
}

function placeIn(cursor: Cursor): HistoryPlace {
  const [commit, id] = cursor.keys;
  if (cursor.order !== HISTORY_ORDER || !/^\d{1,15}$/.test(commit ?? '') || !id) throw foreignCursor(cursor);
  return { commit: Number(commit), statement: { id: id as Term } };
}

/** The statements whose latest change deleted them. */
function stillDeleted(changes: readonly LoggedChange[]): Statement[] {
  const latest = new Map(changes.toReversed().map((change) => [change.statement.id, change]));
  return [...latest.values()].filter(({ kind }) => kind === 'deleted').map(({ statement }) => statement);
}
