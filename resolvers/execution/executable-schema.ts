import { type GraphQLField, type GraphQLSchema, isAbstractType, isIntrospectionType, isObjectType } from 'graphql';
import type { Engine } from '../../kgsql/api.js';
import type { DeclaredResolvers, FieldDefinition } from './breadth-first.js';
import { HostAssembly, type ResolvedObject } from './host-assembly.js';
import { type FieldResult, JsonAssembly } from './json-assembly.js';
import { type LiveEvent, liveSubscriber } from './live.js';
import { type Resolver, RootFields } from './root-fields.js';

type Field = GraphQLField<unknown, unknown>;

/** For each root field, a resolver that gives its finished JSON. */
export type JsonResolvers = ReadonlyMap<Field, Resolver<Promise<FieldResult>>>;

interface Wiring {
  readonly jsonResolvers: JsonResolvers;
  /** Every field, with the resolver that we gave it. */
  readonly installed: readonly (readonly [Field, Field['resolve']])[];
}

const wirings = new WeakMap<GraphQLSchema, Wiring>();

const readResolved: Resolver = (parent, _args, _context, info) =>
  (parent as ResolvedObject).read(info.path.key as string);

/** Replaces the resolvers of a schema with ones that run it breadth first, under our executor or any other. */
export function makeExecutable(schema: GraphQLSchema, engine: Engine): GraphQLSchema {
  const rootTypes = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const declared: DeclaredResolvers = { fields: new Map(), abstractTypes: new Map() };
  const mutations = Object.values(schema.getMutationType()?.getFields() ?? {});
  const roots = new RootFields(
    engine,
    declared,
    new Map(mutations.map(({ name, resolve }) => [name, resolve as Resolver])),
  );
  const jsonResolvers = new Map<Field, Resolver<Promise<FieldResult>>>();
  const allFields: Field[] = [];
  for (const type of Object.values(schema.getTypeMap())) {
    if (isAbstractType(type)) {
      if (type.resolveType) declared.abstractTypes.set(type.name, type.resolveType);
      type.resolveType = (value: ResolvedObject) => value.typeName;
    }
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    const fields: Field[] = Object.values(type.getFields());
    allFields.push(...fields);
    if (!rootTypes.includes(type)) {
      declared.fields.set(type.name, new Map(fields.map((field) => [field.name, definitionOf(field)])));
      for (const field of fields) field.resolve = readResolved;
      continue;
    }
    for (const field of fields) {
      const resolve = field.resolve as Resolver;
      const resolveToJson = roots.completing(resolve, (operation) => new JsonAssembly(operation));
      jsonResolvers.set(field, resolveToJson);
      field.resolve = roots.completing(resolve, (operation) => new HostAssembly(operation));
      field.subscribe &&= roots.scoped(field.subscribe);
      if (!field.extensions.isLive) continue;
      field.subscribe = liveSubscriber(field.subscribe as Resolver, resolveToJson);
      // Another executor cannot use the finished JSON of an event, and resolves the field once more.
      jsonResolvers.set(field, (event) => (event as LiveEvent).answer);
    }
  }
  wirings.set(schema, { jsonResolvers, installed: allFields.map((field) => [field, field.resolve]) });
  return schema;
}

/** Undefined if the schema is a copy, or if somebody has since wrapped a resolver, which must not be bypassed. */
export function jsonResolversOf(schema: GraphQLSchema): JsonResolvers | undefined {
  const wiring = wirings.get(schema);
  return wiring?.installed.every(([field, resolve]) => field.resolve === resolve) ? wiring.jsonResolvers : undefined;
}

function definitionOf(field: Field): FieldDefinition {
  const readProperty = (parent: unknown): unknown => (parent as Record<string, unknown>)[field.name];
  return { field, resolve: (field.resolve as FieldDefinition['resolve'] | undefined) ?? readProperty };
}
