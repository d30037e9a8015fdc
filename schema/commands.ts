import type { Path } from '../kgsql/functions/paths.js';
import { type CommandResult, runCommand, runQuery } from '../resolvers/commands/commands.js';
import { costOfPath, pathsOf, statementsOfPaths } from '../resolvers/commands/paths.js';
import { columnsOf, plainRowsOf, termRowsOf } from '../resolvers/commands/result-rows.js';
import { selects } from '../resolvers/execution/collect-fields.js';
import { batched } from '../resolvers/request/batch.js';
import { commitField } from './builder.js';
import type { Definitions } from './definitions.js';

export function defineCommands({ builder, enums, sharedArgs }: Definitions): void {
  const PathRef = builder.objectRef<Path>('Path').implement({
    description: 'What a path search found.',
    fields: (t) => ({
      length: t.int({ description: 'The number of steps.', resolve: (path) => path.statements.length }),
      cost: t.field({ type: 'Value', description: 'The total cost; without `COST`, the length.', resolve: costOfPath }),
      statements: t.field({
        type: ['Statement'],
        nullable: { list: false, items: true },
        description:
          'The statement of each step, in order; null where `VIA` gave something that is no stored statement.',
        resolve: batched(statementsOfPaths),
      }),
      nodes: t.field({
        type: ['Node'],
        description: 'The start, and the node that each step leads to.',
        resolve: (path) => path.nodes,
      }),
    }),
  });

  const ResultRef = builder.objectRef<CommandResult>('Result').implement({
    description: 'What a KGSQL or SPARQL command answered or did.',
    fields: (t) => ({
      variables: t.stringList({
        description: 'The selected variables, without `?`.',
        resolve: (result) => result.variables,
      }),
      rows: t.field({
        type: 'JSON',
        description: 'An object for each row, with a plain value for each variable, or null where it is unbound.',
        resolve: batched(plainRowsOf),
      }),
      terms: t.field({
        type: 'JSON',
        description: 'The same rows as SPARQL JSON terms, which lose nothing. Unbound variables are left out.',
        resolve: batched(termRowsOf),
      }),
      nodes: t.field({
        type: ['Node'],
        nullable: { list: false, items: true },
        description: 'One column as nodes, to walk on from; null where the variable is unbound.',
        args: { variable: t.arg.string({ required: true, description: 'One of `variables`.' }) },
        resolve: batched(columnsOf),
      }),
      paths: t.field({
        type: [PathRef],
        nullable: { list: false, items: true },
        description: 'One column as paths; null where the variable is unbound.',
        args: { variable: t.arg.string({ required: true, description: 'One of `variables`.' }) },
        resolve: batched(pathsOf),
      }),
      boolean: t.exposeBoolean('boolean', { nullable: true, description: 'The answer of ASK; otherwise null.' }),
      statements: t.field({
        type: ['Statement'],
        description: 'What CONSTRUCT or DESCRIBE built, or INSERT wrote.',
        resolve: (result) => result.statements,
      }),
      inserted: t.exposeInt('inserted', { description: 'How many statements are new.' }),
      updated: t.exposeInt('updated', { description: 'How many statements were replaced under their ids.' }),
      deleted: t.exposeInt('deleted', { description: 'How many statements were removed.' }),
      warnings: t.exposeStringList('warnings', {
        description: 'What the write did that may be a mistake, such as storing an invalid date.',
      }),
      commit: commitField(t),
      plan: t.field({
        type: 'JSON',
        nullable: true,
        description:
          'How the command ran, as a tree of `{operator, detail, estimatedRows, actualRows, milliseconds, queries, ' +
          'children}`; `queries` holds what was sent to Neo4j or another endpoint. Measured only when asked for.',
        resolve: (result) => result.plan,
      }),
    }),
  });

  const commandArguments = {
    ...builder.args((t) => ({
      query: t.string({ required: true, description: 'The text of the command.' }),
      params: t.field({
        type: 'JSON',
        description:
          'Values for variables, by name: strings, numbers, Booleans, SPARQL JSON terms, or any `ID` as `{id: ":acme"}`.',
      }),
      dialect: t.field({ type: enums.Dialect, defaultValue: 'kgsql', description: 'The language of the text.' }),
    })),
    ...sharedArgs.entailment,
  };

  builder.queryField('kgsql', (t) =>
    t.field({
      type: ResultRef,
      description: 'Runs a SELECT, ASK, CONSTRUCT or DESCRIBE. An update fails with `READ_ONLY`.',
      args: commandArguments,
      resolve: (_root, args, scope, info) => runQuery({ ...args, explain: selects(info, 'plan') }, scope),
    }),
  );

  builder.mutationField('kgsql', (t) =>
    t.field({
      type: ResultRef,
      description: 'Runs any command. Updates joined by `;` are one transaction.',
      args: commandArguments,
      resolve: (_root, args, scope, info) => runCommand({ ...args, explain: selects(info, 'plan') }, scope),
    }),
  );
}
