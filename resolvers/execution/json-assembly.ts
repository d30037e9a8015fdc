import { type FieldNode, type GraphQLError, type GraphQLLeafType, locatedError } from 'graphql';
import { toGraphqlError } from '../request/errors.js';
import type { Operation } from '../request/operation.js';
import type { Assembly, Level, SelectedField } from './assembly.js';

/** One bad argument gives an error for every parent, so errors count towards the cost of a response too. */
const COST_PER_ERROR = 10;
const MESSAGE_CHARACTERS_PER_COST = 16;

type PathKey = string | number;

export interface FieldResult {
  readonly value: unknown;
  readonly errors: readonly GraphQLError[];
}

/** A value at or below which a field failed. Its parent unwraps it, so the finished JSON never holds one. */
class Failed {
  constructor(
    /** Null if the field itself failed, or a non-null part of it did. */
    readonly value: unknown,
    readonly cause: GraphQLError | readonly (readonly [PathKey, Failed])[],
  ) {}
}

/** Builds finished JSON, and handles field errors as section 6.4.4 of the GraphQL specification does. */
export class JsonAssembly implements Assembly<FieldResult> {
  #hasFailures = false;

  constructor(private readonly operation: Operation) {}

  leaves(values: readonly unknown[], type: GraphQLLeafType, nodes: readonly FieldNode[]): unknown[] {
    return values.map((value) => {
      try {
        return type.serialize(value);
      } catch (error) {
        return this.failure(error, nodes);
      }
    });
  }

  objects({ typeNames, fields }: Level): unknown[] {
    const layouts = new Map([...fields].map(([typeName, selected]) => [typeName, layoutOf(selected)]));
    return typeNames.map((typeName, row) => {
      const { blank, selected } = layouts.get(typeName) as Layout;
      const object = { ...blank };
      for (const { key, column } of selected) object[key] = column[row];
      return this.#hasFailures ? propagateFailures(object, selected) : object;
    });
  }

  list(items: readonly unknown[], isNonNull: boolean): unknown {
    if (!this.#hasFailures) return items;
    const members = items.map((_, key) => ({ key, isNonNull }));
    return propagateFailures(items, members);
  }

  failure(error: unknown, nodes: readonly FieldNode[]): unknown {
    this.#hasFailures = true;
    return new Failed(null, locatedError(toGraphqlError(error), nodes));
  }

  finish(value: unknown, responseKey: string): FieldResult {
    if (!(value instanceof Failed)) return { value, errors: [] };
    const errors: GraphQLError[] = [];
    const collect = ({ cause }: Failed, path: readonly PathKey[]): void => {
      if (cause instanceof Error) {
        this.operation.charge(COST_PER_ERROR + Math.floor(cause.message.length / MESSAGE_CHARACTERS_PER_COST));
        // Constructing an error would capture a stack and search the document for its location, for every path.
        errors.push(Object.create(cause, { path: { value: path, enumerable: true } }));
      } else for (const [key, member] of cause) collect(member, [...path, key]);
    };
    collect(value, [responseKey]);
    return { value: value.value, errors };
  }
}

interface Layout {
  /** Copying this gives an object its own properties in order, even for an alias named `__proto__`. */
  readonly blank: Readonly<Record<string, unknown>>;
  readonly selected: readonly SelectedField[];
}

function layoutOf(selected: readonly SelectedField[]): Layout {
  return { blank: Object.fromEntries(selected.map(({ key }) => [key, null])), selected };
}

/** Unwraps the failed members of an object or a list. The first null that is not allowed makes the whole null. */
function propagateFailures(container: object, members: readonly { key: PathKey; isNonNull: boolean }[]): unknown {
  const failed: [PathKey, Failed][] = [];
  for (const { key, isNonNull } of members) {
    const member: unknown = Reflect.get(container, key);
    if (!(member instanceof Failed)) continue;
    failed.push([key, member]);
    if (member.value === null && isNonNull) return new Failed(null, failed);
    Reflect.set(container, key, member.value);
  }
  return failed.length > 0 ? new Failed(container, failed) : container;
}
