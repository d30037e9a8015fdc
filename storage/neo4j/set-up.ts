import { setTimeout as sleep } from 'node:timers/promises';
import type { SessionMode } from 'neo4j-driver';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import { isRefusal } from './connection/failures.js';
import { AutoCommitRunner, type Runner } from './connection/runner.js';
import type { Server } from './connection/server.js';
import { LOG_SCHEMA, SCHEMA } from './layout.js';
import { lockStoreNode, readStoreNode, type StoreNode } from './store-node.js';

const MAX_ATTEMPTS = 5;
const MAX_INDEX_BUILD_SECONDS = 86_400;

/** Creates any missing index, and the store's node. Writes nothing to a complete store, or to one of a newer format. A reader leaves format 1 without the log's indexes, as its log is empty. */
export async function setUp(server: Server, readOnly = false): Promise<void> {
  const [reader, writer] = [untimedRunner(server, 'READ'), untimedRunner(server, 'WRITE')];
  const storeNode = await readStoreNode(reader);
  const online = await onlineIndexes(reader);
  const missing = [...schemaOf(readOnly ? storeNode : undefined)].filter(([name]) => !online.has(name));
  for (const [, text] of missing) await retryIfRefused(() => writer.all({ text }));
  for (const [name] of missing) {
    await writer.all({ text: `CALL db.awaitIndex($name, ${MAX_INDEX_BUILD_SECONDS})`, parameters: { name } });
  }
  if (!storeNode) await retryIfRefused(() => lockStoreNode(writer));
}

/** The indexes that a store needs, by default one of the latest format. */
export function schemaOf(storeNode: StoreNode | undefined): ReadonlyMap<string, string> {
  return storeNode?.format === 1 ? SCHEMA : new Map([...SCHEMA, ...LOG_SCHEMA]);
}

/** For work that belongs to no request, and so has no timeout. */
export function untimedRunner(server: Server, mode: SessionMode): Runner {
  return new AutoCommitRunner(server, new Budget({ ...DEFAULT_LIMITS, timeout: Infinity }), mode);
}

export async function onlineIndexes(runner: Runner): Promise<Set<string>> {
  const text = "SHOW INDEXES YIELD name, state WHERE state = 'ONLINE' RETURN name";
  return new Set((await runner.all<[string]>({ text })).flat());
}

/** Services that start together race to make the same things. Neo4j refuses all but one, and it is safe to ask again. */
async function retryIfRefused(step: () => Promise<unknown>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await step();
      return;
    } catch (error) {
      if (attempt === MAX_ATTEMPTS || !isRefusal(error)) throw error;
      await sleep(Math.random() * 100 * attempt);
    }
  }
}
