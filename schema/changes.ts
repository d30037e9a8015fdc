import type { Statement } from '../core/terms/statement.js';
import { type ChangeEvent, subscribeToChanges, viewChange } from '../resolvers/changes/changes.js';
import type { Definitions } from './definitions.js';
import { statementParts } from './nodes/statement.js';

export function defineChanges({ builder, enums, sharedArgs }: Definitions): void {
  const FormerStatementRef = builder.objectRef<Statement>('FormerStatement').implement({
    description: 'What a statement said before it changed. It has no `id`, so a cache never takes it for the present.',
    fields: statementParts,
  });

  const ChangeRef = builder.objectRef<ChangeEvent>('Change').implement({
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
    }),
  });

  builder.subscriptionField('changes', (t) =>
    t.field({
      type: ChangeRef,
      description:
        'Each change that this service commits, by whichever route, in order. A changed statement matches by its old ' +
        'or its new parts. A subscriber that falls too far behind gets `LIMIT_EXCEEDED`, and the stream ends.',
      args: {
        ...sharedArgs.pattern,
        kinds: t.arg({ type: [enums.ChangeKind], description: 'Only these kinds of change.' }),
      },
      subscribe: (_root, args, scope) => subscribeToChanges(args, scope),
      resolve: (event, _args, scope) => viewChange(event, scope),
    }),
  );
}
