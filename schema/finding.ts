import { complete } from '../resolvers/finding/completion.js';
import { type ExampleQuery, queryByExample } from '../resolvers/finding/example-query.js';
import { shortestPath } from '../resolvers/finding/shortest-path.js';
import type { Definitions } from './definitions.js';

export function defineFinding({ builder, enums, sharedArgs }: Definitions): void {
  const ExampleQueryRef = builder.objectRef<ExampleQuery>('ExampleQuery').implement({
    description: 'The outcome of a search for a query that fits some examples.',
    fields: (t) => ({
      query: t.exposeString('query', {
        nullable: true,
        description: 'A KGSQL query whose `?node` takes every wanted node and no unwanted one; null if none was found.',
      }),
      reason: t.exposeString('reason', { nullable: true, description: 'Why none was found; null if one was.' }),
    }),
  });

  builder.queryFields((t) => ({
    completions: t.field({
      type: ['Node'],
      description: 'Nodes in use whose name or label goes on from what has been typed, the closest first.',
      args: {
        text: t.arg.string({
          required: true,
          description: 'The start of words (`crea wo`) or of a name (`schema:Crea`).',
        }),
        kind: t.arg({ type: enums.TypeKind, description: 'Only types of this kind.' }),
        ...sharedArgs.first,
      },
      resolve: (_root, args, scope) => complete(args, scope),
    }),
    shortestPath: t.field({
      type: ['Statement'],
      nullable: true,
      description:
        'The statements of a shortest or cheapest walk, in order, or null if there is none. A walk does not pass ' +
        'through literals.',
      args: {
        from: t.arg.id({ required: true, description: 'Where the walk starts.' }),
        to: t.arg.id({ required: true, description: 'Where it ends.' }),
        maxHops: t.arg.int({ description: 'The most statements it may cross.' }),
        ...sharedArgs.walk,
        where: t.arg({ type: ['Filter'], description: 'Cross only statements that pass all of these.' }),
        cost: t.arg.id({
          description:
            'The annotation that holds what it costs to cross a statement, a number that is not negative. The walk is ' +
            'then one of the least total cost, and crosses only statements that have it.',
        }),
      },
      resolve: (_root, args, scope) => shortestPath(args, scope),
    }),
    queryByExample: t.field({
      type: ExampleQueryRef,
      description:
        'Looks for a query that tells some nodes from others, by their types, values, ranges of numbers, annotations ' +
        'and links up to two statements away.',
      args: {
        wanted: t.arg.idList({ required: true, description: 'Nodes that the query must return; at least one.' }),
        unwanted: t.arg.idList({ description: 'Nodes that it must not return.' }),
      },
      resolve: (_root, args, scope) => queryByExample(args, scope),
    }),
  }));
}
