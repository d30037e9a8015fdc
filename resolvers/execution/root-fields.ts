import { GraphQLError, type GraphQLFieldResolver, type GraphQLResolveInfo } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Engine } from '../../kgsql/api.js';
import { toGraphqlError } from '../request/errors.js';
import { type Operation, operationIn } from '../request/operation.js';
import { Scope } from '../request/scope.js';
import type { Assembly } from './assembly.js';
import { type FieldDefinitions, LookAhead } from './look-ahead.js';

export type Resolver = GraphQLFieldResolver<unknown, unknown>;

/** Wraps the resolvers of root fields, to give each its `Scope` within its `Operation`. */
export class RootFields {
  /** A context may serve many operations, but an executor coerces the variables anew for each. */
  readonly #operations = new WeakMap<object, Operation>();

  constructor(
    private readonly engine: Engine,
    private readonly definitions: FieldDefinitions,
  ) {}

  /** The resolver, followed by the resolution of all that is selected below it. */
  resolving(resolve: Resolver, newAssembly: () => Assembly): Resolver {
    return this.scoped(async (source, args, scope, info) => {
      const value = await resolve(source, args, scope, info);
      const lookAhead = new LookAhead(this.definitions, newAssembly(), info, scope as Scope);
      return (await lookAhead.complete([value], info.returnType, info.fieldNodes))[0];
    });
  }

  scoped(resolve: Resolver): Resolver {
    return async (source, args, context, info) => {
      const operation = this.#operationOf(context, info);
      if (operation.refusal) throw operation.refusal;
      try {
        return await operation.runRootField(async () => {
          operation.chargeArguments(args);
          return resolve(source, args, new Scope(operation), info);
        });
      } catch (error) {
        if (info.operation.operation === 'mutation') operation.refusal = refusalAfter(error, info);
        throw toGraphqlError(error);
      }
    };
  }

  #operationOf(context: unknown, { variableValues, operation: definition }: GraphQLResolveInfo): Operation {
    const operation = this.#operations.get(variableValues) ?? operationIn(context, this.engine);
    // Each event of a subscription is an operation of its own.
    if (definition.operation !== 'subscription') this.#operations.set(variableValues, operation);
    return operation;
  }
}

/** A later write may count on an earlier one, as a deletion does on the addition of its replacement. */
function refusalAfter(error: unknown, { path }: GraphQLResolveInfo): GraphQLError {
  const { code } = error instanceof GraphQLError ? error.extensions : error instanceof KgsqlError ? error : {};
  return new GraphQLError(`This field was not run, as "${path.key}" failed before it.`, { extensions: { code } });
}
