import {
  type DocumentNode,
  type ExecutionArgs,
  type GraphQLField,
  type GraphQLFieldConfig,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLScalarType,
  GraphQLSchema,
  isInputType,
  isNonNullType,
  isObjectType,
  visit,
} from 'graphql';
import type { Resolver } from './root-fields.js';

// By the time a root field returns, its whole value is known, and an executor's walk through it is half the work of a
// request. So a valid operation is executed against a stand-in schema, whose root fields return their finished JSON as
// a scalar. Variables, the order of mutations, errors and nulls at the root all remain the executor's.

type Field = GraphQLField<unknown, unknown>;

interface Shortcut {
  readonly standIn: GraphQLSchema;
  /** Every field, with the resolver that we gave it. */
  readonly resolvers: readonly (readonly [Field, Resolver | undefined])[];
}

const FINISHED = new GraphQLScalarType({ name: 'Finished' });
const shortcuts = new WeakMap<GraphQLSchema, Shortcut>();
const introspecting = new WeakMap<DocumentNode, boolean>();

export function offerShortcut(schema: GraphQLSchema, jsonResolvers: ReadonlyMap<Field, Resolver>): void {
  const standInFor = (root: GraphQLObjectType | null | undefined): GraphQLObjectType | undefined => {
    if (!root) return undefined;
    const { fields: configs } = root.toConfig();
    const fields = Object.values(root.getFields()).map((field): [string, GraphQLFieldConfig<unknown, unknown>] => {
      const resolve: Resolver = (source, args, context, info) =>
        jsonResolvers.get(field)?.(source, args, context, { ...info, schema, returnType: field.type });
      const type = isNonNullType(field.type) ? new GraphQLNonNull(FINISHED) : FINISHED;
      return [field.name, { args: configs[field.name].args, type, resolve }];
    });
    return new GraphQLObjectType({ name: root.name, fields: Object.fromEntries(fields) });
  };
  const types = Object.values(schema.getTypeMap());
  const fields: Field[] = types.filter(isObjectType).flatMap((type) => Object.values(type.getFields()));
  shortcuts.set(schema, {
    standIn: new GraphQLSchema({
      query: standInFor(schema.getQueryType()),
      mutation: standInFor(schema.getMutationType()),
      types: types.filter(isInputType),
    }),
    resolvers: fields.map((field) => [field, field.resolve]),
  });
}

/** Not taken where the host has changed the schema or wrapped a resolver, as an access rule might. */
export function withShortcut<Args extends ExecutionArgs>(args: Args): Args {
  const shortcut = shortcuts.get(args.schema);
  if (!shortcut?.resolvers.every(([field, resolve]) => field.resolve === resolve)) return args;
  return introspects(args.document) ? args : { ...args, schema: shortcut.standIn };
}

function introspects(document: DocumentNode): boolean {
  let found = introspecting.get(document);
  if (found !== undefined) return found;
  found = false;
  visit(document, {
    Field({ name }) {
      found ||= name.value === '__schema' || name.value === '__type';
    },
  });
  introspecting.set(document, found);
  return found;
}
