import {
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
} from 'graphql';
import type { Engine } from '../../kgsql/api.js';
import { toGraphqlError } from '../errors.js';
import { Operation, requestOptionsOf } from '../operation.js';
import { Scope } from '../scope.js';
import { type FieldDefinition, type FieldDefinitions, LookAhead } from './look-ahead.js';
import type { Resolved } from './resolved.js';

type Field = GraphQLField<unknown, unknown>;
type Resolver = GraphQLFieldResolver<unknown, unknown>;

/**
 * Rewires a schema so that each root field resolves all that is selected below it, through `LookAhead`, and the other
 * fields only read off their values. Thus a snapshot never outlives its root fields, whichever server executes them.
 */
export function resolveAhead(schema: GraphQLSchema, engine: Engine): GraphQLSchema {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const definitions = new Map<string, Map<string, FieldDefinition>>();
  const operations = new Operations(engine);
  for (const type of Object.values(schema.getTypeMap())) {
    if (isInterfaceType(type)) type.resolveType = (source: Resolved) => source.typeName;
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    const fields: Field[] = Object.values(type.getFields());
    if (roots.includes(type)) {
      for (const field of fields) rewireRoot(field, definitions, operations);
      continue;
    }
    definitions.set(type.name, new Map(fields.map((field) => [field.name, definitionOf(field)])));
    for (const field of fields) field.resolve = readResolved;
  }
  return schema;
}

function definitionOf(field: Field): FieldDefinition {
  const exposed = (parent: unknown): unknown => (parent as Record<string, unknown>)[field.name];
  return { field, resolve: (field.resolve as FieldDefinition['resolve'] | undefined) ?? exposed };
}

const readResolved: Resolver = (source, _args, _context, info) => (source as Resolved).read(info.path.key as string);

function rewireRoot(field: Field, definitions: FieldDefinitions, operations: Operations): void {
  const resolve = field.resolve as Resolver;
  const { subscribe } = field;
  field.resolve = (source, args, context, info) =>
    operations.run(context, info, async (scope) => {
      const value = await resolve(source, args, scope, info);
      const [completed] = await new LookAhead(definitions, info, scope).complete([value], field.type, info.fieldNodes);
      return completed;
    });
  if (!subscribe) return;
  field.subscribe = (source, args, context, info) =>
    operations.run(context, info, async (scope) => subscribe(source, args, scope, info));
}

/** Tells which operation a root field belongs to. */
class Operations {
  /** A context may serve many operations, but an executor coerces the variables anew for each. */
  readonly #byVariables = new WeakMap<object, Operation>();

  constructor(private readonly engine: Engine) {}

  async run(context: unknown, info: GraphQLResolveInfo, work: (scope: Scope) => Promise<unknown>): Promise<unknown> {
    const operation =
      this.#byVariables.get(info.variableValues) ?? new Operation(this.engine, requestOptionsOf(context));
    // Each event of a subscription is an operation of its own.
    if (info.operation.operation !== 'subscription') this.#byVariables.set(info.variableValues, operation);
    try {
      return await operation.runRootField(() => work(new Scope(operation)));
    } catch (error) {
      throw toGraphqlError(error);
    }
  }
}
