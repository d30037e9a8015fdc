import type { Statement } from '../core/terms/statement.js';
import {
  changesOf,
  commitsOf,
  countOfCommits,
  findCommit,
  listCommits,
  revertCommit,
} from '../resolvers/history/commits.js';
import { historyOf } from '../resolvers/history/node-history.js';
import { subscribeToChanges, viewEvent } from '../resolvers/history/subscription.js';
import { batched } from '../resolvers/request/batch.js';
import type { Commit } from '../storage/log/commit-log.js';
import type { Definitions } from './definitions.js';
import { defineConnection } from './listings/connections.js';
import { statementParts } from './nodes/statement.js';

export function defineHistory({ builder, enums, sharedArgs }: Definitions): void {
  const FormerStatementRef = builder.objectRef<Statement>('FormerStatement').implement({
    description: 'What a statement said before it changed. It has no `id`, so a cache never takes it for the present.',
    fields: statementParts,
  });

  builder.objectType('Commit', {
    description: 'One transaction that changed statements.',
    fields: (t) => ({
      number: t.exposeInt('number', { description: 'Commits are numbered from 1, with no gap.' }),
      time: t.string({
        description: 'When it was made, in UTC and ISO 8601. It is never earlier than that of the commit before.',
        resolve: ({ time }) => new Date(time).toISOString(),
      }),
      author: t.exposeString('author', { nullable: true, description: 'Who made it, if they said.' }),
      message: t.exposeString('message', { nullable: true, description: 'Why it was made, if they said.' }),
      inserted: t.int({ description: 'How many statements it added.', resolve: batched(countOfCommits('inserted')) }),
      updated: t.int({
        description: 'How many statements it changed under their ids.',
        resolve: batched(countOfCommits('updated')),
      }),
      deleted: t.int({ description: 'How many statements it removed.', resolve: batched(countOfCommits('deleted')) }),
      changes: t.field({
        type: 'ChangeConnection',
        description: 'What it did to each statement, in the order of writing.',
        args: sharedArgs.page,
        resolve: batched(changesOf),
      }),
    }),
  });
  defineConnection(builder, 'Commit');
  defineConnection(builder, 'Change');

  builder.queryFields((t) => ({
    commit: t.field({
      type: 'Commit',
      nullable: true,
      description: 'One commit; null if there is none. Like all of the past, it is for callers who may write.',
      args: { number: t.arg.int({ description: 'Its number. Without one, the latest.' }) },
      resolve: (_root, args, scope) => findCommit(args, scope),
    }),
    commits: t.field({
      type: 'CommitConnection',
      description: 'The commits that are kept, newest first.',
      args: sharedArgs.page,
      resolve: (_root, args, scope) => listCommits(args, scope),
    }),
  }));

  builder.interfaceField('Node', 'history', (t) =>
    t.field({
      type: 'ChangeConnection',
      description:
        'The changes to the statements with this subject and to their annotations, at any depth, newest first. ' +
        'A statement’s own changes are among them.',
      args: sharedArgs.page,
      resolve: batched(historyOf),
    }),
  );

  builder.mutationField('revert', (t) =>
    t.field({
      type: 'Commit',
      description:
        'Undoes a commit in a new one, with the same statement ids. It is `CONFLICT` if a later commit changed one of ' +
        'its statements, or annotated one that it would remove.',
      args: { commit: t.arg.int({ required: true, description: 'The number of the commit to undo.' }) },
      // The executor turns an `AfterCommit` into its value.
      resolve: (_root, { commit }, scope) => revertCommit(commit, scope) as unknown as Promise<Commit>,
    }),
  );

  builder.objectType('Change', {
    description: 'One committed change to one statement.',
    fields: (t) => ({
      kind: t.field({ type: enums.ChangeKind, description: 'What happened.', resolve: ({ change }) => change.kind }),
      statement: t.field({
        type: 'Statement',
        description: 'The statement as it was written, or as it was when it was deleted.',
        resolve: ({ change }) => change.statement,
      }),
      before: t.field({
        type: FormerStatementRef,
        nullable: true,
        description: 'What a changed statement said before; otherwise null.',
        resolve: ({ change }) => (change.kind === 'changed' ? change.before : null),
      }),
      commit: t.field({ type: 'Commit', description: 'The commit that made it.', resolve: batched(commitsOf) }),
    }),
  });

  builder.subscriptionField('changes', (t) =>
    t.field({
      type: 'Change',
      description:
        'Each change that any process commits, in order. A changed statement matches by its old ' +
        'or its new parts. A subscriber that falls too far behind gets `LIMIT_EXCEEDED`, and the stream ends.',
      args: {
        ...sharedArgs.pattern,
        kinds: t.arg({ type: [enums.ChangeKind], description: 'Only these kinds of change.' }),
        after: t.arg.int({ description: 'First replays all that followed this commit, with no gap and no repeat.' }),
        about: t.arg.id({ description: 'Only the changes in this node’s `history`.' }),
      },
      subscribe: (_root, args, scope) => subscribeToChanges(args, scope),
      resolve: (event, _args, scope) => viewEvent(event, scope),
    }),
  );
}
