import { type DocumentNode, type ExecutionArgs, type ExecutionResult, GraphQLError, type Source } from 'graphql';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Engine } from '../kgsql/api.js';
import { execute, subscribe } from '../resolvers/execution/execute.js';
import { checkCost } from '../resolvers/limits/cost.js';
import { checkExpansion } from '../resolvers/limits/expansion.js';
import { checkText } from '../resolvers/limits/text.js';
import { toGraphqlError } from '../resolvers/request/errors.js';
import { limitsOf, requestOptionsOf } from '../resolvers/request/operation.js';
import { WARNINGS_PLUGIN } from '../resolvers/writing/warnings.js';

/**
 * Refuses oversized operations before they are parsed, validated or run, and runs the others with our own executor.
 * The schema also works without these plugins, and then still enforces the limits on time, memory, pages,
 * subscriptions and the size of a response.
 */
export function graphqlPlugins(engine: Engine): Plugin[] {
  const checkOperation = (event: { args: ExecutionArgs; setResultAndStopExecution(result: Refusal): void }): void => {
    const limits = limitsOf(engine, requestOptionsOf(event.args.contextValue));
    const refusal = refusalOf(() => {
      checkCost(event.args, limits);
    });
    if (refusal) event.setResultAndStopExecution({ errors: [refusal] });
  };
  return [
    {
      // Wrapping the functions leaves the checks behind the server's caches of parsed and validated documents.
      onParse({ parseFn, setParseFn }): void {
        setParseFn((source: string | Source, options): DocumentNode => {
          const refusal = refusalOf(() => checkText(source, engine.limits));
          if (refusal) throw refusal;
          return parseFn(source, options);
        });
      },
      onValidate({ validateFn, setValidationFn }): void {
        setValidationFn((schema, document, ...rest) => {
          const refusal = refusalOf(() => checkExpansion(document, engine.limits));
          return refusal ? [refusal] : validateFn(schema, document, ...rest);
        });
      },
      onExecute: checkOperation,
      onSubscribe: checkOperation,
    },
    {
      onExecute: ({ setExecuteFn }) => setExecuteFn(async (args) => withStatus(await execute(args))),
      onSubscribe: ({ setSubscribeFn }) =>
        setSubscribeFn(async (args) => {
          const result = await subscribe(args);
          return isAsyncIterable(result) ? result : withStatus(result);
        }),
    },
    WARNINGS_PLUGIN,
  ];
}

/** Variables that do not fit their types make a bad request. They are the errors that come with no data and no path. */
function withStatus(result: ExecutionResult): ExecutionResult {
  if ('data' in result) return result;
  for (const error of result.errors ?? []) if (!error.path) error.extensions.http = { status: 400 };
  return result;
}

interface Refusal {
  readonly errors: GraphQLError[];
}

function refusalOf(check: () => void): GraphQLError | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    const refusal = toGraphqlError(error);
    if (refusal instanceof GraphQLError) return refusal;
    throw error;
  }
}
