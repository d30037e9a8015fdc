import { type GraphQLField, type GraphQLSchema, isInterfaceType, isIntrospectionType, isObjectType } from 'graphql';
import type { Engine } from '../../kgsql/api.js';
import { JSON_ASSEMBLY, type Source, sourceAssembly } from './assembly.js';
import type { FieldDefinition } from './look-ahead.js';
import { type Resolver, RootFields } from './root-fields.js';
import { offerShortcut } from './shortcut.js';

type Field = GraphQLField<unknown, unknown>;

const readOff: Resolver = (source, _args, _context, info) => (source as Source).read(info.path.key as string);

/**
 * Rewires a schema so that each root field resolves all that is selected below it, through `LookAhead`, and the other
 * fields only read off their values. Thus a snapshot never outlives its root fields, whichever server executes them.
 */
export function resolveAhead(schema: GraphQLSchema, engine: Engine): GraphQLSchema {
  const rootTypes = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const definitions = new Map<string, Map<string, FieldDefinition>>();
  const roots = new RootFields(engine, definitions);
  const jsonResolvers = new Map<Field, Resolver>();
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInterfaceType(type)) type.resolveType = (source: Source) => source.typeName;
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    const fields: Field[] = Object.values(type.getFields());
    if (!rootTypes.includes(type)) {
      definitions.set(type.name, new Map(fields.map((field) => [field.name, definitionOf(field)])));
      for (const field of fields) field.resolve = readOff;
      continue;
    }
    for (const field of fields) {
      const resolve = field.resolve as Resolver;
      jsonResolvers.set(
        field,
        roots.resolving(resolve, () => JSON_ASSEMBLY),
      );
      field.resolve = roots.resolving(resolve, sourceAssembly);
      field.subscribe &&= roots.scoped(field.subscribe);
    }
  }
  offerShortcut(schema, jsonResolvers);
  return schema;
}

function definitionOf(field: Field): FieldDefinition {
  const exposed = (parent: unknown): unknown => (parent as Record<string, unknown>)[field.name];
  return { field, resolve: (field.resolve as FieldDefinition['resolve'] | undefined) ?? exposed };
}
