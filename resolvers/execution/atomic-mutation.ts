import { GraphQLError, type GraphQLResolveInfo, getArgumentValues } from 'graphql';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Writer } from '../../kgsql/api.js';
import type { Authorship } from '../../storage/log/commit-log.js';
import type { Operation } from '../request/operation.js';
import { Scope } from '../request/scope.js';
import { collectFields } from './collect-fields.js';

export interface Resolved {
  readonly value: unknown;
  readonly scope: Scope;
}

type RootResolver = (source: unknown, args: Record<string, unknown>, scope: Scope, info: GraphQLResolveInfo) => unknown;

/**
 * A mutation with `@commit`. An executor runs a mutation's fields one by one, so the first runs the resolvers of all in
 * one transaction, and each then takes its own value. No selection is resolved until the transaction has committed.
 */
export class AtomicMutation {
  readonly #resolved = new Map<string, Resolved>();
  readonly #committed: Promise<void>;
  /** The field that is running, or that has failed. */
  #current: string | undefined;

  constructor(
    operation: Operation,
    source: unknown,
    info: GraphQLResolveInfo,
    authorship: Authorship,
    resolverOf: (fieldName: string) => RootResolver | undefined,
  ) {
    const runAll = async (transaction: Writer): Promise<void> => {
      for (const [key, fieldNodes] of collectFields([info.operation], info.parentType.name, info)) {
        const field = info.parentType.getFields()[fieldNodes[0].name.value];
        const resolve = resolverOf(fieldNodes[0].name.value);
        if (!resolve) continue;
        this.#current = key;
        if (operation.budget.shouldPause()) await operation.budget.pause();
        const args = getArgumentValues(field, fieldNodes[0], info.variableValues);
        operation.chargeArguments(args);
        const scope = new Scope(operation, transaction);
        const own = { ...info, fieldName: field.name, fieldNodes, returnType: field.type, path: { ...info.path, key } };
        this.#resolved.set(key, { value: await resolve(source, args, scope, own), scope });
      }
      this.#current = undefined;
    };
    const whole = new Scope(operation);
    this.#committed = whole.write(runAll, authorship).then(() => {
      for (const { scope } of this.#resolved.values()) scope.leaveTransaction(whole.commit);
    });
  }

  async resultOf(key: string): Promise<Resolved> {
    try {
      await this.#committed;
    } catch (error) {
      if (this.#current === undefined || this.#current === key || !(error instanceof KgsqlError)) throw error;
      // An executor stops at the first field that may not be null, so each error must tell the cause.
      const extensions = { ...error.details, code: error.code };
      throw new GraphQLError(`Nothing was written, as "${this.#current}" failed: ${error.message}`, { extensions });
    }
    return this.#resolved.get(key) as Resolved;
  }
}
