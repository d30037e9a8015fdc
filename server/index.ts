import type { Server } from 'node:http';
import { pino } from 'pino';
import type { LimitName } from '../core/runtime/limits.js';
import { parametersFromJson } from '../formats/results/json-terms.js';
import { readRules } from '../kgsql/access/rules/read-rules.js';
import { createEngine } from '../kgsql/engine.js';
import { SchemaFollower } from '../schema/typed/schema-follower.js';
import { openStore } from '../storage/open.js';
import { createHandler, type Handler } from './handler.js';
import { checkAttachArguments, checkGraphOptions, checkHandlerOptions, checkRunArguments } from './library/options.js';
import { publicResult } from './library/result.js';
import type { Graph, GraphOptions, Limits } from './library/types.js';

export { type ErrorCode, KgsqlError } from '../core/runtime/errors.js';
export type * from './library/types.js';

/** Opens an embedded store, as in `openGraph({ data: './graph' })`, or Neo4j, as in `openGraph({ neo4j: url })`. */
export async function openGraph(options: GraphOptions): Promise<Graph> {
  checkGraphOptions(options);
  // The `Pick` stops compiling if a limit is missing from the public type.
  const limits: Pick<Limits, LimitName> | undefined = options.limits;
  const named = Object.entries(options.sql ?? {});
  const databases =
    named.length > 0 ? (await import('./remote/postgres/databases.js')).postgresDatabases(named) : undefined;
  const engine = createEngine(await openStore(options), { limits, databases, readOnly: options.readOnly });
  const handlers: Handler[] = [];
  const follower = new SchemaFollower(engine);
  await follower.catchUp();

  return {
    get schema() {
      return follower.known.schema;
    },

    currentSchema: () => follower.current(),

    async run(command, runOptions = {}) {
      checkRunArguments(command, runOptions);
      const { params, dialect, entailment, signal, asOf, author, message } = runOptions;
      const parameters = parametersFromJson(params);
      const request = { parameters, dialect, entailment, signal, asOf, author, message, seesPast: true };
      const result = await engine.execute(command, request);
      if (result.commit) await follower.catchUp();
      return publicResult(result);
    },

    handler(handlerOptions = {}) {
      checkHandlerOptions(handlerOptions);
      const handler = createHandler(engine, {
        ...handlerOptions,
        rules: handlerOptions.rules && readRules(handlerOptions.rules, 'the option "rules"'),
        readOnly: handlerOptions.readOnly || options.readOnly,
        schema: (request) => follower.current(request),
        logger: pino({ level: 'warn' }, process.stderr),
      });
      handlers.push(handler);
      return Object.assign(handler.handle, {
        attach(server: Server, mountPath?: string): void {
          checkAttachArguments(server, mountPath);
          handler.attach(server, mountPath);
        },
      });
    },

    async close() {
      await Promise.all(handlers.map((handler) => handler.drain()));
      await engine.close();
    },
  };
}
