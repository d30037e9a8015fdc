import { type ExecutionArgs, type ExecutionResult, getOperationAST } from 'graphql';
import { fragmentsOf } from '../limits/expansion.js';
import { variablesOf } from '../request/inputs.js';
import { collectFields } from './collect-fields.js';

/** Yoga's executor puts root fields in the order in which they finish, and the specification wants that of the request. */
export function inRequestOrder<Result extends ExecutionResult>(result: Result, args: ExecutionArgs): Result {
  const { data } = result;
  if (!data || Object.keys(data).length < 2) return result;
  const { schema, document, operationName } = args;
  const operation = getOperationAST(document, operationName);
  const rootType = operation && schema.getRootType(operation.operation);
  if (!rootType) return result;
  const fragments = Object.fromEntries([...fragmentsOf(document)].map(([name, [fragment]]) => [name, fragment]));
  const fields = collectFields([operation], rootType.name, {
    schema,
    fragments,
    variableValues: variablesOf(operation, args),
  });
  return { ...result, data: Object.fromEntries([...fields.keys()].map((key) => [key, data[key]])) };
}
