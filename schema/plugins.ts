import { type DocumentNode, type ExecutionArgs, GraphQLError, type Source } from 'graphql';
import { isAsyncIterable, type Plugin } from 'graphql-yoga';
import type { Engine } from '../kgsql/api.js';
import { inRequestOrder } from '../resolvers/execution/response-order.js';
import { withShortcut } from '../resolvers/execution/shortcut.js';
import { checkCost } from '../resolvers/limits/cost.js';
import { checkExpansion } from '../resolvers/limits/expansion.js';
import { checkText } from '../resolvers/limits/text.js';
import { toGraphqlError } from '../resolvers/request/errors.js';
import { limitsOf, requestOptionsOf } from '../resolvers/request/operation.js';

/**
 * Refuses oversized operations before they are parsed, validated or run, and speeds the others up. The schema needs no
 * plugin to work: it holds to the limits on time, memory, pages, subscriptions and the size of a response by itself.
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
      onExecute({ executeFn, setExecuteFn }): void {
        setExecuteFn(async (args) => {
          const result = await executeFn(withShortcut(args));
          return isAsyncIterable(result) ? result : inRequestOrder(result, args);
        });
      },
    },
  ];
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
