import type { GraphQLLeafType } from 'graphql';
import { Pacer } from './pacer.js';

/** The objects at one place in a response, once their fields are resolved. */
interface Level {
  readonly typeNames: readonly string[];
  /** The response keys of each type, in order. */
  readonly keys: ReadonlyMap<string, readonly string[]>;
  /** For each response key, a value for each object. */
  readonly columns: ReadonlyMap<string, readonly unknown[]>;
}

/** What the resolved values are put together as. */
export interface Assembly {
  leaves(values: readonly unknown[], type: GraphQLLeafType): readonly unknown[];
  objects(level: Level): unknown[];
  /** `cost` is that of the operation so far. */
  list(items: readonly unknown[], cost: number): unknown;
}

/** The finished JSON of the response. */
export const JSON_ASSEMBLY: Assembly = {
  leaves: (values, type) => values.map((value) => (value == null ? null : type.serialize(value))),
  list: (items) => items,
  objects({ typeNames, keys, columns }) {
    const layouts = new Map([...keys].map(([typeName, own]) => [typeName, layoutOf(own, columns)]));
    return typeNames.map((typeName, row) => {
      const layout = layouts.get(typeName) as Layout;
      const object = { ...layout.blank };
      for (const { key, column } of layout.fields) object[key] = column[row];
      return object;
    });
  },
};

interface Layout {
  /** Copying this gives an object its own properties in order, even for an alias named `__proto__`. */
  readonly blank: Readonly<Record<string, unknown>>;
  readonly fields: readonly { readonly key: string; readonly column: readonly unknown[] }[];
}

function layoutOf(keys: readonly string[], columns: Level['columns']): Layout {
  return {
    blank: Object.fromEntries(keys.map((key) => [key, null])),
    fields: keys.map((key) => ({ key, column: columns.get(key) ?? [] })),
  };
}

/** An object whose selected fields are resolved, for an executor to read off one by one. */
export class Source {
  constructor(
    private readonly level: Level,
    private readonly row: number,
  ) {}

  get typeName(): string {
    return this.level.typeNames[this.row];
  }

  read(responseKey: string): unknown {
    return this.level.columns.get(responseKey)?.[this.row];
  }
}

/** The cost past which completing a response in one go would hold other requests up. */
const LARGE_RESPONSE = 10_000;

export function sourceAssembly(): Assembly {
  const pacer = new Pacer();
  return {
    leaves: (values) => values,
    list: (items, cost) => (cost > LARGE_RESPONSE ? pacer.pace(items) : items),
    objects: (level) => level.typeNames.map((_, row) => new Source(level, row)),
  };
}
