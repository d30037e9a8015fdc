import { GraphQLError, type GraphQLFieldResolver, type GraphQLResolveInfo } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Engine } from '../../kgsql/api.js';
import { toGraphqlError } from '../request/errors.js';
import { type Operation, operationIn } from '../request/operation.js';
import { Scope } from '../request/scope.js';
import type { Assembly } from './assembly.js';
import { BreadthFirst, type DeclaredResolvers } from './breadth-first.js';

export type Resolver<Result = unknown> = GraphQLFieldResolver<unknown, unknown, Record<string, unknown>, Result>;

/** Wraps the resolvers of root fields, to give each its `Scope` within its `Operation`. */
export class RootFields {
  /** Keyed by the coerced variables: every executor makes a new object of them for each operation. A context may be shared. */
  readonly #operations = new WeakMap<object, Operation>();

  constructor(
    private readonly engine: Engine,
    private readonly resolvers: DeclaredResolvers,
  ) {}

  /** A resolver that also resolves and assembles everything that is selected below its field. */
  completing<Result>(
    resolve: Resolver,
    newAssembly: (operation: Operation) => Assembly<Result>,
  ): Resolver<Promise<Result>> {
    return this.scoped(async (source, args, scope, info) => {
      const value = await resolve(source, args, scope, info);
      const assembly = newAssembly((scope as Scope).operation);
      const breadthFirst = new BreadthFirst(this.resolvers, assembly, info, scope as Scope);
      const [completed] = await breadthFirst.complete([value], info.returnType, info.fieldNodes);
      return assembly.finish(completed, info.path.key as string);
    });
  }

  /** A resolver that waits for its turn in the operation, and gets a `Scope` as its context. */
  scoped<Result>(resolve: Resolver<Result | Promise<Result>>): Resolver<Promise<Result>> {
    return async (source, args, context, info) => {
      const operation = this.#operationOf(context, info);
      if (operation.skipReason) throw operation.skipReason;
      try {
        return await operation.runRootField(async () => {
          operation.chargeArguments(args);
          return resolve(source, args, new Scope(operation), info);
        });
      } catch (error) {
        if (info.operation.operation === 'mutation') operation.skipReason = skippedAfter(error, info);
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

/** Fields after a failed write are skipped, as they may depend on it: one may delete what the other was to replace. */
function skippedAfter(error: unknown, { path }: GraphQLResolveInfo): GraphQLError {
  const { code } = error instanceof GraphQLError ? error.extensions : error instanceof KgsqlError ? error : {};
  return new GraphQLError(`This field was not run, as "${path.key}" failed before it.`, { extensions: { code } });
}
