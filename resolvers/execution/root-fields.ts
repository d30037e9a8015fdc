import { GraphQLError, type GraphQLFieldResolver, type GraphQLResolveInfo } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Engine } from '../../kgsql/api.js';
import { toGraphqlError } from '../request/errors.js';
import { type Operation, operationIn } from '../request/operation.js';
import { AfterCommit, Scope } from '../request/scope.js';
import type { Assembly } from './assembly.js';
import { AtomicMutation, type Resolved } from './atomic-mutation.js';
import { BreadthFirst, type DeclaredResolvers } from './breadth-first.js';
import { asOfDirective, commitDirective } from './directives.js';

export type Resolver<Result = unknown> = GraphQLFieldResolver<unknown, unknown, Record<string, unknown>, Result>;

/** Wraps the resolvers of root fields, to give each its `Scope` within its `Operation`. */
export class RootFields {
  /** Keyed by the coerced variables: every executor makes a new object of them for each operation. A context may be shared. */
  readonly #operations = new WeakMap<object, Operation>();
  readonly #atomicMutations = new WeakMap<Operation, AtomicMutation>();

  constructor(
    private readonly engine: Engine,
    private readonly resolvers: DeclaredResolvers,
    /** The resolvers of the mutation's fields as the schema declared them, by name. */
    private readonly mutations: ReadonlyMap<string, Resolver>,
  ) {}

  /** A resolver that also resolves and assembles everything that is selected below its field. */
  completing<Result>(
    resolve: Resolver,
    newAssembly: (operation: Operation) => Assembly<Result>,
  ): Resolver<Promise<Result>> {
    return this.#inTurn(resolve, async ({ value, scope }, info) => {
      const assembly = newAssembly(scope.operation);
      const breadthFirst = new BreadthFirst(this.resolvers, assembly, info, scope);
      const settled = value instanceof AfterCommit ? await value.resolve() : value;
      const [completed] = await breadthFirst.complete([settled], info.returnType, info.fieldNodes);
      return assembly.finish(completed, info.path.key as string);
    });
  }

  /** A resolver that waits for its turn in the operation, and gets a `Scope` as its context. */
  scoped(resolve: Resolver): Resolver<Promise<unknown>> {
    return this.#inTurn(resolve, async ({ value }) => value);
  }

  #inTurn<Result>(
    resolve: Resolver,
    finish: (resolved: Resolved, info: GraphQLResolveInfo) => Promise<Result>,
  ): Resolver<Promise<Result>> {
    return async (source, args, context, info) => {
      let operation: Operation | undefined;
      try {
        const own = this.#operationOf(context, info);
        if (own.skipReason) throw own.skipReason;
        const atomic = this.#atomicMutationOf(own, source, info);
        // With `@commit`, either no field has written or all have.
        operation = atomic ? undefined : own;
        return await own.runRootField(async () => {
          if (atomic) return finish(await atomic.resultOf(info.path.key as string), info);
          own.chargeArguments(args);
          const scope = new Scope(own);
          return finish({ value: await resolve(source, args, scope, info), scope }, info);
        });
      } catch (error) {
        if (operation && info.operation.operation === 'mutation') operation.skipReason = skippedAfter(error, info);
        throw toGraphqlError(error);
      }
    };
  }

  #atomicMutationOf(operation: Operation, source: unknown, info: GraphQLResolveInfo): AtomicMutation | undefined {
    const authorship = info.operation.operation === 'mutation' && commitDirective(info);
    if (!authorship) return undefined;
    const atomic =
      this.#atomicMutations.get(operation) ??
      new AtomicMutation(operation, source, info, authorship, (name) => this.mutations.get(name));
    this.#atomicMutations.set(operation, atomic);
    return atomic;
  }

  #operationOf(context: unknown, info: GraphQLResolveInfo): Operation {
    const { variableValues, operation: definition } = info;
    const operation = this.#operations.get(variableValues) ?? operationIn(context, this.engine, asOfDirective(info));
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
