// How a GraphQL operation is executed.
//
// The usual executor goes depth first, and calls a resolver once for each object. We go breadth first, and call it once
// for all the objects at one place in the response, which we call a level. So the number of store calls depends on the
// document and not on the data, and no object needs a promise of its own.
//
// 1. `execute` (execute.ts) coerces the variables and starts each root field. For a subscription it does so per event.
// 2. `RootFields` gives the field a `Scope` in its `Operation`, which holds the budget, the cost and the snapshot. Root
//    fields run one after another. The field's own resolver returns a plain value, such as a term or a connection.
// 3. `BreadthFirst.complete`, below, goes down from that value. It joins the lists of a level into one array, finds the
//    type of each object, and makes a task for each selected field. A task resolves its field for the whole level (in
//    one call, if the resolver is `batched`), and completes the results in turn, as the next level.
// 4. On the way back up, an `Assembly` turns each level's columns of values into objects, and cuts the lists apart.
//    `JsonAssembly` builds the finished JSON, which the server writes out (server/graphql/serialize.ts).
//
// A resolver that throws, or that returns an `Error` in place of a value, fails only those values. The assembly records
// their paths and makes the nearest nullable parent null. But when the operation has run out of time or cost, or is
// cancelled, nothing more can be resolved, and the root field fails as a whole.
//
// In another GraphQL server, its executor does step 1 and `HostAssembly` step 4. A root field still resolves everything
// below it before it returns, and the other fields only read their values. So a snapshot never outlives its root fields.

import {
  type FieldNode,
  type GraphQLAbstractType,
  type GraphQLField,
  GraphQLInterfaceType,
  type GraphQLLeafType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLTypeResolver,
  GraphQLUnionType,
  getArgumentValues,
} from 'graphql';
import { allFinished, groupBy } from '../../core/runtime/collections.js';
import { type GraphNode, typeNameOf } from '../nodes/graph-node.js';
import { identify } from '../nodes/nodes.js';
import type { BatchResolver } from '../request/batch.js';
import type { Scope } from '../request/scope.js';
import type { Assembly, SelectedField } from './assembly.js';
import { collectFields } from './collect-fields.js';

/** Sibling fields overlap their round trips to the store, but thousands of aliases must not start in one go. */
const MAX_CONCURRENT_TASKS = 8;

type Arguments = Record<string, unknown>;
type Values = readonly unknown[];

/** An abstract type's extension `resolveTypes`, which stands in for `resolveType` for a whole level. */
type BatchTypeResolver = (values: Values, scope: Scope) => Promise<(string | undefined)[]>;

export interface FieldDefinition {
  readonly field: GraphQLField<unknown, unknown>;
  readonly resolve: ((parent: unknown, args: Arguments, scope: Scope) => unknown) & {
    readonly batch?: BatchResolver<unknown, Arguments, unknown>;
  };
}

/** The resolvers below the root fields, as the schema declared them, by the name of their type. */
export interface DeclaredResolvers {
  readonly fields: Map<string, ReadonlyMap<string, FieldDefinition>>;
  readonly abstractTypes: Map<string, GraphQLTypeResolver<unknown, unknown>>;
}

/** One selected field, and the rows of its level that it applies to. */
interface Task {
  readonly definition: FieldDefinition;
  readonly nodes: readonly FieldNode[];
  readonly column: unknown[];
  rows: readonly number[];
}

/** Resolves everything that is selected below one root field. */
export class BreadthFirst {
  constructor(
    private readonly resolvers: DeclaredResolvers,
    private readonly assembly: Assembly,
    private readonly info: GraphQLResolveInfo,
    private readonly scope: Scope,
  ) {}

  /** CompleteValue of the GraphQL specification, for all the values of a field at once. */
  async complete(values: Values, type: GraphQLOutputType, nodes: readonly FieldNode[]): Promise<Values> {
    const nullableType = type instanceof GraphQLNonNull ? type.ofType : type;
    const present = values.every(isPresent) ? values : values.filter(isPresent);
    const completed = present.length === 0 ? [] : await this.#completePresent(present, nullableType, nodes);
    if (present === values) return completed;

    const failures = new Map<unknown, unknown>();
    let next = 0;
    return values.map((value) => {
      if (isPresent(value)) return completed[next++];
      if (value == null && nullableType === type) return null;
      if (!failures.has(value)) {
        const error = value ?? new Error(`The non-null field "${nodes[0].name.value}" resolved to null.`);
        failures.set(value, this.assembly.failure(error as Error, nodes));
      }
      return failures.get(value);
    });
  }

  #completePresent(values: Values, type: GraphQLOutputType, nodes: readonly FieldNode[]): Values | Promise<Values> {
    if (type instanceof GraphQLList) return this.#completeLists(values as Values[], type.ofType, nodes);
    if (type instanceof GraphQLObjectType) {
      return this.#completeObjects(values, new Array(values.length).fill(type.name), nodes);
    }
    const isAbstract = type instanceof GraphQLInterfaceType || type instanceof GraphQLUnionType;
    if (isAbstract) return this.#completeAbstract(values, type, nodes);
    return this.assembly.leaves(values, type as GraphQLLeafType, nodes);
  }

  async #completeLists(
    lists: readonly Values[],
    itemType: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): Promise<Values> {
    const items: unknown[] = [];
    for (const list of lists) {
      this.scope.operation.charge(list.length);
      for (const item of list) items.push(item);
    }
    const completed = await this.complete(items, itemType, nodes);
    const areItemsNonNull = itemType instanceof GraphQLNonNull;
    let end = 0;
    return lists.map(({ length }) => {
      end += length;
      return this.assembly.list(completed.slice(end - length, end), areItemsNonNull);
    });
  }

  async #completeAbstract(values: Values, type: GraphQLAbstractType, nodes: readonly FieldNode[]): Promise<Values> {
    // Only the store knows whether an id is that of a statement, so it is asked about the whole level.
    if (type.name === 'Node') {
      const identified = await identify(values as GraphNode[], this.scope);
      return this.#completeObjects(identified, identified.map(typeNameOf), nodes);
    }
    const resolveType = this.resolvers.abstractTypes.get(type.name);
    const resolveTypes = type.extensions.resolveTypes as BatchTypeResolver | undefined;
    const typeNames = await (resolveTypes?.(values, this.scope) ??
      Promise.all(values.map((value) => resolveType?.(value, this.scope, this.info, type))));
    if (!typeNames.every((name): name is string => this.resolvers.fields.has(name ?? ''))) {
      throw new Error(`A value of "${type.name}" did not resolve to an object type.`);
    }
    return this.#completeObjects(values, typeNames, nodes);
  }

  async #completeObjects(
    objects: Values,
    typeNames: readonly string[],
    parentNodes: readonly FieldNode[],
  ): Promise<Values> {
    const fields = new Map<string, SelectedField[]>();
    const columns = new Map<string, unknown[]>();
    const tasks = new Map<string, Task[]>();
    for (const [typeName, rows] of groupBy(typeNames.keys(), (row) => typeNames[row])) {
      const collected = collectFields(parentNodes, typeName, this.info);
      this.scope.operation.charge(rows.length * collected.size);
      const selected: SelectedField[] = [];
      fields.set(typeName, selected);
      for (const [key, nodes] of collected) {
        const column = columns.get(key) ?? new Array(objects.length);
        columns.set(key, column);
        const name = nodes[0].name.value;
        // A field that another server has added to the schema has no definition, and is left to that server.
        const definition = this.resolvers.fields.get(typeName)?.get(name);
        selected.push({ key, column, isNonNull: definition?.field.type instanceof GraphQLNonNull });
        if (definition) tasks.set(key, withTask(tasks.get(key) ?? [], { definition, nodes, column, rows }));
        else if (name === '__typename') for (const row of rows) column[row] = typeName;
      }
    }
    await this.#runAll([...tasks.values()].flat(), objects);
    return this.assembly.objects({ typeNames, fields });
  }

  async #runAll(tasks: readonly Task[], objects: Values): Promise<void> {
    const { budget } = this.scope;
    for (let start = 0; start < tasks.length; start += MAX_CONCURRENT_TASKS) {
      if (budget.shouldPause()) await budget.pause();
      await allFinished(tasks.slice(start, start + MAX_CONCURRENT_TASKS).map((task) => this.#run(task, objects)));
    }
    if (budget.shouldPause()) await budget.pause();
  }

  async #run({ definition, nodes, column, rows }: Task, objects: Values): Promise<void> {
    const { scope } = this;
    const { field, resolve } = definition;
    try {
      const args = getArgumentValues(field, nodes[0], this.info.variableValues);
      scope.operation.chargeArguments(args);
      const parents = rows.map((row) => objects[row]);
      const values = resolve.batch ? resolve.batch(parents, args, scope) : resolveEach(resolve, parents, args, scope);
      const completed = await this.complete(values instanceof Promise ? await values : values, field.type, nodes);
      for (let index = 0; index < rows.length; index++) column[rows[index]] = completed[index];
    } catch (error) {
      scope.operation.check();
      const failure = this.assembly.failure(asError(error), nodes);
      for (const row of rows) column[row] = failure;
    }
  }
}

function isPresent(value: unknown): boolean {
  return typeof value === 'object' ? value !== null && !(value instanceof Error) : value !== undefined;
}

/** Calls an ordinary resolver for each parent. A call that fails gives its error as its value. */
function resolveEach(
  resolve: FieldDefinition['resolve'],
  parents: Values,
  args: Arguments,
  scope: Scope,
): Values | Promise<Values> {
  let isAsync = false;
  const values = parents.map((parent) => {
    try {
      const value = resolve(parent, args, scope);
      if (!(value instanceof Promise)) return value;
      isAsync = true;
      return value.catch(asError);
    } catch (error) {
      return asError(error);
    }
  });
  return isAsync ? Promise.all(values) : values;
}

function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new Error(String(thrown));
}

/** Types that select a field in the same way share one task, or the levels below would triple with each `Node`. */
function withTask(tasks: Task[], task: Task): Task[] {
  const alike = tasks.find(
    ({ definition, nodes }) =>
      definition.resolve === task.definition.resolve &&
      nodes.length === task.nodes.length &&
      nodes.every((node, index) => node === task.nodes[index]),
  );
  if (alike) alike.rows = alike.rows.concat(task.rows);
  else tasks.push(task);
  return tasks;
}
