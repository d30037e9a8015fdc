import {
  type FieldNode,
  type GraphQLField,
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  getArgumentValues,
} from 'graphql';
import type { BatchResolver } from '../batch.js';
import { allFinished, groupBy } from '../collections.js';
import { toGraphqlError } from '../errors.js';
import { type GraphNode, typeNameOf } from '../graph-node.js';
import { identify } from '../nodes.js';
import type { Scope } from '../scope.js';
import { collectFields, type DocumentInfo } from './collect-fields.js';
import { Pacer } from './pacer.js';
import { Resolved } from './resolved.js';

/** The cost past which completing a response in one go would hold other requests up. */
const LARGE_RESPONSE = 10_000;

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
  rows: readonly number[];
}

/**
 * Resolves a selection breadth first: each field once, for all the objects at its place in the response. So the number
 * of store calls depends on the document alone, and no object or field needs a promise of its own.
 */
export class LookAhead {
  readonly #pacer = new Pacer();

  constructor(
    private readonly definitions: FieldDefinitions,
    private readonly info: DocumentInfo,
    private readonly scope: Scope,
  ) {}

  /** Turns the objects among the values of a field into `Resolved` ones. */
  async complete(
    values: readonly unknown[],
    type: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): Promise<readonly unknown[]> {
    const shape = type instanceof GraphQLNonNull ? type.ofType : type;
    if (shape instanceof GraphQLList) return this.#completeLists(values as unknown[][], shape.ofType, nodes);
    if (!(shape instanceof GraphQLObjectType || shape instanceof GraphQLInterfaceType)) return values;
    const present = values.filter((value) => value != null);
    if (present.length === 0) return values;
    const resolved = await this.#completeObjects(present, shape, nodes);
    let next = 0;
    return present.length === values.length
      ? resolved
      : values.map((value) => (value == null ? null : resolved[next++]));
  }

  async #completeLists(
    lists: readonly (readonly unknown[] | null | undefined)[],
    itemType: GraphQLOutputType,
    nodes: readonly FieldNode[],
  ): Promise<unknown[]> {
    const items: unknown[] = [];
    for (const list of lists) {
      this.scope.operation.charge(list?.length ?? 0);
      for (const item of list ?? []) items.push(item);
    }
    const completed = await this.complete(items, itemType, nodes);
    const isPaced = completed !== items && this.scope.operation.cost > LARGE_RESPONSE;
    let end = 0;
    return lists.map((list) => {
      if (!list) return null;
      end += list.length;
      const own = completed.slice(end - list.length, end);
      return isPaced ? this.#pacer.pace(own) : own;
    });
  }

  async #completeObjects(
    values: readonly unknown[],
    type: GraphQLObjectType | GraphQLInterfaceType,
    nodes: readonly FieldNode[],
  ): Promise<Resolved[]> {
    // Node is the one interface.
    const identified = type instanceof GraphQLInterfaceType && (await identify(values as GraphNode[], this.scope));
    const parents = identified || values;
    const typeNames = identified ? identified.map(typeNameOf) : values.map(() => type.name);
    const columns = new Map<string, unknown[]>();
    const running: Promise<void>[] = [];
    for (const [responseKey, tasks] of this.#tasksFor(typeNames, nodes)) {
      const column = new Array(parents.length);
      columns.set(responseKey, column);
      for (const task of tasks) running.push(this.#run(task, parents, column));
    }
    await allFinished(running);
    return typeNames.map((typeName, row) => new Resolved(typeName, columns, row));
  }

  /** Types that select a field alike share one task, or the levels below would triple with each `Node`. */
  #tasksFor(typeNames: readonly string[], parentNodes: readonly FieldNode[]): Map<string, Task[]> {
    const tasksByKey = new Map<string, Task[]>();
    for (const [typeName, rows] of groupBy(typeNames.keys(), (row) => typeNames[row])) {
      const fields = collectFields(parentNodes, typeName, this.info);
      this.scope.operation.charge(rows.length * fields.size);
      for (const [responseKey, nodes] of fields) {
        // `__typename`, and any field that the host's schema has added, are the executor's own business.
        const definition = this.definitions.get(typeName)?.get(nodes[0].name.value);
        if (!definition) continue;
        const tasks = tasksByKey.get(responseKey) ?? [];
        const alike = tasks.find(
          (task) => task.definition.resolve === definition.resolve && sameItems(task.nodes, nodes),
        );
        if (alike) alike.rows = alike.rows.concat(rows);
        else tasksByKey.set(responseKey, [...tasks, { definition, nodes, rows }]);
      }
    }
    return tasksByKey;
  }

  async #run({ definition, nodes, rows }: Task, level: readonly unknown[], column: unknown[]): Promise<void> {
    const { scope } = this;
    const { field, resolve } = definition;
    try {
      if (scope.budget.shouldPause()) await scope.budget.pause();
      const args = getArgumentValues(field, nodes[0], this.info.variableValues);
      const parents = rows.map((row) => level[row]);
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

function sameItems<Item>(left: readonly Item[], right: readonly Item[]): boolean {
  return left.length === right.length && left.every((item, index) => item === right[index]);
}
