import { limitExceeded } from '../../core/runtime/limits.js';
import type { Selector, Slot, Statement } from '../../core/terms/statement.js';
import type { Term } from '../../core/terms/term.js';
import type { Change, Engine } from '../../kgsql/api.js';
import { byId } from '../nodes/graph-node.js';
import type { Optional } from '../request/batch.js';
import type { PatternArguments } from '../request/ids.js';
import type { Scope } from '../request/scope.js';
import { EventQueue } from './event-queue.js';

export interface ChangeEvent {
  readonly change: Change;
  /** The statements that the same commit deleted, which can no longer be read from the store. */
  readonly deleted: ReadonlyMap<Term, Statement>;
}

const openSubscriptions = new WeakMap<Engine, Set<object>>();
const deletedByCommit = new WeakMap<readonly Change[], ReadonlyMap<Term, Statement>>();

export async function subscribeToChanges(
  args: PatternArguments & Optional<{ kinds: Change['kind'][] }>,
  scope: Scope,
): Promise<AsyncIterable<ChangeEvent>> {
  const { engine, options } = scope.operation;
  const { maxSubscriptions, maxBacklog } = scope.limits;
  const isWanted = changeTest((await scope.ids()).selector(args), args.kinds);
  scope.budget.check();

  const open = openSubscriptions.get(engine) ?? new Set();
  openSubscriptions.set(engine, open);
  if (open.size >= maxSubscriptions) throw limitExceeded('maxSubscriptions', maxSubscriptions);

  const end = (): void => queue.end();
  const queue = new EventQueue<ChangeEvent>(() => {
    stopListening();
    open.delete(queue);
    options.signal?.removeEventListener('abort', end);
  });
  const stopListening = engine.onCommit((changes) => {
    for (const change of changes) {
      if (!isWanted(change)) continue;
      if (queue.backlog >= maxBacklog) return queue.fail(limitExceeded('maxBacklog', maxBacklog));
      queue.push({ change, deleted: deletedIn(changes) });
    }
  });
  open.add(queue);
  options.signal?.addEventListener('abort', end);
  return queue;
}

export function viewChange(event: ChangeEvent, scope: Scope): ChangeEvent {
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

function deletedIn(commit: readonly Change[]): ReadonlyMap<Term, Statement> {
  const deleted =
    deletedByCommit.get(commit) ??
    byId(commit.filter(({ kind }) => kind === 'deleted').map(({ statement }) => statement));
  deletedByCommit.set(commit, deleted);
  return deleted;
}
