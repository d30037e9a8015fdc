import { limitExceeded } from '../../core/runtime/limits.js';
import type { Selector, Slot, Statement } from '../../core/terms/statement.js';
import type { Engine, RequestOptions } from '../../kgsql/api.js';
import type { Feed } from '../../kgsql/history/feed.js';
import type { FeedEvent } from '../../kgsql/history/log-watcher.js';
import type { Change } from '../../storage/log/commit-log.js';
import type { Optional } from '../request/batch.js';
import { toGraphqlError } from '../request/errors.js';
import type { PatternArguments } from '../request/ids.js';
import type { Scope } from '../request/scope.js';

const openSubscriptions = new WeakMap<Engine, Set<object>>();

export async function subscribeToChanges(
  args: PatternArguments & Optional<{ kinds: Change['kind'][]; after: number; about: string }>,
  scope: Scope,
): Promise<AsyncIterable<FeedEvent>> {
  const ids = await scope.ids();
  const isWanted = changeTest(ids.selector(args), args.kinds);
  const about = args.about == null ? undefined : ids.term(args.about, 'about');
  const start = { after: args.after ?? undefined, about };
  return subscribeToFeed(
    (engine, options) => engine.follow(start, options),
    ({ change }) => isWanted(change),
    scope,
  );
}

/** The wanted events of a feed, as one of the engine's limited number of subscriptions. */
export async function subscribeToFeed(
  follow: (engine: Engine, options: RequestOptions) => Promise<Feed>,
  isWanted: (event: FeedEvent) => boolean | Promise<boolean>,
  { operation: { engine, options }, limits }: Scope,
): Promise<AsyncIterableIterator<FeedEvent>> {
  const feed = await follow(engine, options);
  const open = openSubscriptions.get(engine) ?? new Set();
  openSubscriptions.set(engine, open);
  const end = (): Promise<IteratorResult<FeedEvent, undefined>> => {
    open.delete(feed);
    options.signal?.removeEventListener('abort', end);
    return feed.return();
  };
  if (open.size >= limits.maxSubscriptions) {
    await end();
    throw limitExceeded('maxSubscriptions', limits.maxSubscriptions);
  }
  open.add(feed);
  options.signal?.addEventListener('abort', end);
  if (options.signal?.aborted) await end();

  const events: AsyncIterableIterator<FeedEvent> = {
    async next() {
      try {
        for (let next = await feed.next(); !next.done; next = await feed.next())
          if (await isWanted(next.value)) return next;
        return await end();
      } catch (error) {
        await end();
        throw toGraphqlError(error);
      }
    },
    return: end,
    [Symbol.asyncIterator]: () => events,
  };
  return events;
}

export function viewEvent(event: FeedEvent, scope: Scope): FeedEvent {
  scope.unstored = event.deleted;
  return event;
}

function changeTest(selector: Selector, kinds: Change['kind'][] | null | undefined): (change: Change) => boolean {
  const slots = Object.keys(selector) as Slot[];
  const matches = (statement: Statement): boolean => slots.every((slot) => statement[slot] === selector[slot]);
  return (change) =>
    (!kinds || kinds.includes(change.kind)) &&
    (matches(change.statement) || (change.kind === 'changed' && matches(change.before)));
}
