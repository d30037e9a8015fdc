import {
  type FieldNode,
  type GraphQLField,
  GraphQLInterfaceType,
  type GraphQLLeafType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  getArgumentValues,
} from 'graphql';
import { allFinished, groupBy } from '../../core/runtime/collections.js';
import { type GraphNode, typeNameOf } from '../nodes/graph-node.js';
import { identify } from '../nodes/nodes.js';
import type { BatchResolver } from '../request/batch.js';
import { toGraphqlError } from '../request/errors.js';
import type { Scope } from '../request/scope.js';
import type { Assembly } from './assembly.js';
import { collectFields, type DocumentInfo } from './collect-fields.js';

/** Sibling fields overlap their round trips to the store, but thousands of aliases must not start in one go. */
const TASKS_AT_ONCE = 8;

type Arguments = Record<string, unknown>;

/** A field as its type declared it. */
export interface FieldDefinition {
  readonly field: GraphQLField<unknown, unknown>;
  readonly resolve: ((parent: unknown, args: Arguments, scope: Scope) => unknown) & {
    readonly batch?: BatchResolver<unknown, Arguments, unknown>;
  };
}

/** By type name and field name. */
export type FieldDefinitions = ReadonlyMap<string, ReadonlyMap<string, FieldDefinition>>;

/** One selected field, and the rows of its level that it applies to. */
interface Task {
  readonly definition: FieldDefinition;
  readonly nodes: readonly FieldNode[];
  readonly column: unknown[];
  rows: readonly number[];
}

/**
 * Resolves a selection breadth first: each field once, for all the objects at its place in the response. So the number
 * of store calls depends on the document alone, and no object or field needs a promise of its own.
 */
export class LookAhead {
  constructor(
    private readonly definitions: FieldDefinitions,
    private readonly assembly: Assembly,
    private readonly info: DocumentInfo,
    private readonly scope: Scope,
  ) {}

  /** Resolves what `nodes` select of the values of a field, and assembles it. */
  async complete(
    values: readonly unknown[],
    type: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): Promise<readonly unknown[]> {
    const hasNull = values.includes(null) || values.includes(undefined);
    const shape = type instanceof GraphQLNonNull ? type.ofType : type;
    if (hasNull && shape !== type) throw new Error(`The non-null field "${nodes[0].name.value}" resolved to null.`);
    const present = hasNull ? values.filter((value) => value != null) : values;
    const completed = present.length === 0 ? [] : await this.#completePresent(present, shape, nodes);
    let next = 0;
    return hasNull ? values.map((value) => (value == null ? null : completed[next++])) : completed;
  }

  #completePresent(
    values: readonly unknown[],
    type: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): readonly unknown[] | Promise<readonly unknown[]> {
    if (type instanceof GraphQLList) return this.#completeLists(values as unknown[][], type.ofType, nodes);
    if (type instanceof GraphQLInterfaceType) return this.#completeNodes(values as GraphNode[], nodes);
    if (!(type instanceof GraphQLObjectType)) return this.assembly.leaves(values, type as GraphQLLeafType);
    return this.#completeObjects(values, new Array(values.length).fill(type.name), nodes);
  }

  async #completeLists(
    lists: readonly (readonly unknown[])[],
    itemType: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): Promise<unknown[]> {
    const { operation } = this.scope;
    const items: unknown[] = [];
    for (const list of lists) {
      operation.charge(list.length);
      for (const item of list) items.push(item);
    }
    const completed = await this.complete(items, itemType, nodes);
    let end = 0;
    return lists.map(({ length }) => {
      end += length;
      return this.assembly.list(completed.slice(end - length, end), operation.cost);
    });
  }

  /** `Node` is the one interface. */
  async #completeNodes(values: readonly GraphNode[], nodes: readonly FieldNode[]): Promise<unknown[]> {
    const identified = await identify(values, this.scope);
    return this.#completeObjects(identified, identified.map(typeNameOf), nodes);
  }

  async #completeObjects(
    objects: readonly unknown[],
    typeNames: readonly string[],
    parentNodes: readonly FieldNode[],
  ): Promise<unknown[]> {
    const keys = new Map<string, string[]>();
    const columns = new Map<string, unknown[]>();
    const tasks = new Map<string, Task[]>();
    for (const [typeName, rows] of groupBy(typeNames.keys(), (row) => typeNames[row])) {
      const fields = collectFields(parentNodes, typeName, this.info);
      this.scope.operation.charge(rows.length * fields.size);
      keys.set(typeName, [...fields.keys()]);
      for (const [key, nodes] of fields) {
        const column = columns.get(key) ?? new Array(objects.length);
        columns.set(key, column);
        const name = nodes[0].name.value;
        // A field that the host's schema has added has none, and is left to the host's executor.
        const definition = this.definitions.get(typeName)?.get(name);
        if (definition) tasks.set(key, withTask(tasks.get(key) ?? [], { definition, nodes, column, rows }));
        else if (name === '__typename') for (const row of rows) column[row] = typeName;
      }
    }
    await this.#runAll([...tasks.values()].flat(), objects);
    return this.assembly.objects({ typeNames, keys, columns });
  }

  async #runAll(tasks: readonly Task[], objects: readonly unknown[]): Promise<void> {
    const { budget } = this.scope;
    for (let start = 0; start < tasks.length; start += TASKS_AT_ONCE) {
      if (budget.shouldPause()) await budget.pause();
      await allFinished(tasks.slice(start, start + TASKS_AT_ONCE).map((task) => this.#run(task, objects)));
    }
    if (budget.shouldPause()) await budget.pause();
  }

  async #run({ definition, nodes, column, rows }: Task, objects: readonly unknown[]): Promise<void> {
    const { scope } = this;
    const { field, resolve } = definition;
    try {
      const args = getArgumentValues(field, nodes[0], this.info.variableValues);
      scope.operation.chargeArguments(args);
      const parents = rows.map((row) => objects[row]);
      const values = resolve.batch
        ? await resolve.batch(parents, args, scope)
        : parents.map((parent) => resolve(parent, args, scope));
      const completed = await this.complete(values, field.type, nodes);
      for (let index = 0; index < rows.length; index++) column[rows[index]] = completed[index];
    } catch (error) {
      throw toGraphqlError(error, nodes);
    }
  }
}

/** Types that select a field alike share one task, or the levels below would triple with each `Node`. */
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
