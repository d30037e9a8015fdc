import { GraphQLError, Kind, type ValueNode } from 'graphql';
import { messageOf } from '../../core/runtime/errors.js';
import { describeTerm } from '../../kgsql/plan/describe.js';
import { jsonOfLiteral } from '../../resolvers/nodes/json-literal.js';
import { isLink, type ValueType } from '../../resolvers/typed/model/model.js';
import { literalOf, type ScalarName, scalarNamed } from '../../resolvers/typed/model/scalars.js';
import type { Registry } from './registry.js';

const NUMBER = 'number | string';

/** The scalars that neither GraphQL nor the untyped API has, each with its description and its type in TypeScript. */
const CUSTOM_SCALARS: Partial<Record<ScalarName, readonly [description: string, typeScript: string]>> = {
  Integer: ['A whole number of any size. It is a JSON number where that is exact, and otherwise a string.', NUMBER],
  Decimal: [
    'A decimal number of any precision. It is a JSON number where that is exact, and otherwise a string.',
    NUMBER,
  ],
  Date: ['A day, such as "2024-05-01".', 'string'],
  DateTime: ['A day and a time, such as "2024-05-01T09:30:00Z".', 'string'],
  Time: ['A time of day, such as "09:30:00".', 'string'],
  Duration: ['A length of time, such as "P3DT4H".', 'string'],
  Year: ['A year, such as "2024".', 'string'],
  Text: [
    'A string, which keeps the language of the text that it replaces, or `{value: "Schraube", language: "de"}`.',
    'string | { value: string; language?: string | null }',
  ],
};

/** The type in which values are read. */
export function outputTypeOf(type: ValueType, registry: Registry): string {
  if (isLink(type)) return type.name;
  return type.name === 'Text' ? 'String' : inputTypeOf(type, registry);
}

/** The type in which values are written. */
export function inputTypeOf(type: ValueType, registry: Registry): string {
  if (isLink(type)) return 'ID';
  const { builder } = registry;
  if (type.kind === 'enum') {
    return registry.need(type.name, () => {
      const values = [...type.values].map(([name, value]) => [name, { value, description: describeTerm(value) }]);
      builder.enumType(type.name, {
        description: 'The values that a shape lists.',
        values: Object.fromEntries(values),
      });
    });
  }
  const custom = CUSTOM_SCALARS[type.name];
  return custom ? registry.need(type.name, () => defineScalar(type.name, custom, registry)) : type.name;
}

function defineScalar(
  name: ScalarName,
  [description, codegenScalarType]: readonly string[],
  { builder }: Registry,
): void {
  // The input is only checked here. It becomes a literal where its property's own datatype is known.
  const checked = (input: unknown, node?: ValueNode): NonNullable<unknown> => {
    try {
      literalOf(input, scalarNamed(name));
      return input as NonNullable<unknown>;
    } catch (error) {
      throw new GraphQLError(messageOf(error), { nodes: node, extensions: { code: 'BAD_INPUT' } });
    }
  };
  builder.scalarType(name as 'Value', {
    description,
    extensions: { codegenScalarType },
    serialize: (value) => value,
    parseValue: (input) => checked(input),
    parseLiteral(node, variables): NonNullable<unknown> {
      const input = jsonOfLiteral(node, variables);
      // Validation parses an object before its variables have values.
      const isIncomplete =
        !variables && node.kind === Kind.OBJECT && node.fields.some(({ value }) => value.kind === Kind.VARIABLE);
      return isIncomplete ? {} : checked(input, node);
    },
  });
}
