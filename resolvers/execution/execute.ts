// Our executor. It has only root fields to run, as each returns its finished JSON: see breadth-first.ts. A general
// executor would walk through that JSON once more, which is about half the work of a request.

import {
  createSourceEventStream,
  type ExecutionArgs,
  type ExecutionResult,
  executeSync,
  type FieldNode,
  type GraphQLError,
  GraphQLNonNull,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  execute as generalExecute,
  getArgumentValues,
  getOperationAST,
  getVariableValues,
  Kind,
  locatedError,
} from 'graphql';
import { fragmentsOf } from '../limits/expansion.js';
import { collectFields } from './collect-fields.js';
import { type JsonResolvers, jsonResolversOf } from './executable-schema.js';
import type { FieldResult } from './json-assembly.js';

const MAX_VARIABLE_ERRORS = 50;

type OperationInfo = Omit<GraphQLResolveInfo, 'fieldName' | 'fieldNodes' | 'returnType' | 'path'>;

/** As graphql-js's `execute`, for a document that has been validated. */
export async function execute(args: ExecutionArgs): Promise<ExecutionResult> {
  const { schema, document, rootValue } = args;
  const resolvers = jsonResolversOf(schema);
  const operation = getOperationAST(document, args.operationName);
  const parentType = operation && schema.getRootType(operation.operation);
  if (!resolvers || !parentType) return generalExecute(args);

  const { coerced: variableValues, errors } = getVariableValues(
    schema,
    operation.variableDefinitions ?? [],
    args.variableValues ?? {},
    { maxErrors: MAX_VARIABLE_ERRORS },
  );
  if (errors) return { errors };
  const fragments = Object.fromEntries([...fragmentsOf(document)].map(([name, [fragment]]) => [name, fragment]));
  try {
    return await executeRootFields(args, resolvers, {
      schema,
      operation,
      parentType,
      fragments,
      variableValues,
      rootValue,
    });
  } catch (error) {
    return { errors: [locatedError(error, undefined)], data: null };
  }
}

/** As graphql-js's `subscribe`, with each event run by `execute`. */
export async function subscribe(
  args: ExecutionArgs,
): Promise<AsyncIterableIterator<ExecutionResult> | ExecutionResult> {
  const stream = await createSourceEventStream(args);
  if (!(Symbol.asyncIterator in stream)) return stream;
  const events = stream[Symbol.asyncIterator]();
  // A generator could not be ended while it waits for an event.
  const results: AsyncIterableIterator<ExecutionResult> = {
    async next() {
      const { done, value: rootValue } = await events.next();
      return done ? { done, value: undefined } : { value: await execute({ ...args, rootValue }) };
    },
    async return() {
      await events.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => results,
  };
  return results;
}

async function executeRootFields(
  args: ExecutionArgs,
  resolvers: JsonResolvers,
  info: OperationInfo,
): Promise<ExecutionResult> {
  const { operation, parentType } = info;
  const fields = parentType.getFields();
  const selected = collectFields([operation], parentType.name, info);
  const introspection = introspect([...selected.values()].flat(), args, info);

  async function run(key: string, fieldNodes: readonly FieldNode[]): Promise<FieldResult> {
    const fieldName = fieldNodes[0].name.value;
    const field = fields[fieldName];
    const resolve = resolvers.get(field);
    if (!resolve)
      return { value: fieldName === '__typename' ? parentType.name : introspection.data?.[key], errors: [] };
    const path = { prev: undefined, key, typename: parentType.name };
    try {
      const fieldArgs = getArgumentValues(field, fieldNodes[0], info.variableValues);
      const fieldInfo = { ...info, fieldName, fieldNodes, returnType: field.type, path };
      return await resolve(info.rootValue, fieldArgs, args.contextValue, fieldInfo);
    } catch (error) {
      return { value: null, errors: [locatedError(error, fieldNodes, [key])] };
    }
  }

  // The fields of a query are started together, so that they share a snapshot.
  const isSerial = operation.operation === 'mutation';
  const finished = isSerial ? [] : await Promise.all([...selected].map(([key, nodes]) => run(key, nodes)));
  const errors: GraphQLError[] = [...(introspection.errors ?? [])];
  const entries: [string, unknown][] = [];
  for (const [key, nodes] of selected) {
    const result = finished[entries.length] ?? (await run(key, nodes));
    for (const error of result.errors) errors.push(error);
    if (result.value === null && isNonNull(parentType, nodes[0])) return { errors, data: null };
    entries.push([key, result.value]);
  }
  const data = Object.fromEntries(entries);
  return errors.length > 0 ? { errors, data } : { data };
}

function isNonNull(type: GraphQLObjectType, { name }: FieldNode): boolean {
  return type.getFields()[name.value]?.type instanceof GraphQLNonNull;
}

/** Has graphql-js answer those of the root fields that ask about the schema. */
function introspect(nodes: readonly FieldNode[], args: ExecutionArgs, info: OperationInfo): ExecutionResult {
  const selections = nodes.filter(({ name }) => name.value === '__schema' || name.value === '__type');
  if (selections.length === 0) return {};
  const operation = { ...info.operation, selectionSet: { kind: Kind.SELECTION_SET, selections } as const };
  const definitions = [operation, ...Object.values(info.fragments)];
  return executeSync({ ...args, document: { kind: Kind.DOCUMENT, definitions } });
}
