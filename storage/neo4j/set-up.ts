import { setTimeout as sleep } from 'node:timers/promises';
import { isRefusal } from './connection/failures.js';
import type { Runner } from './connection/runner.js';
import { SCHEMA } from './layout.js';
import { lockStoreNode, readStoreNode } from './store-node.js';

const ATTEMPTS = 5;
const MAX_INDEX_BUILD_SECONDS = 86_400;

/** Makes whatever the database lacks. A complete store is only read, and one of a newer format is left as it is. */
export async function setUp(reader: Runner, writer: Runner): Promise<void> {
  const storeNode = await readStoreNode(reader);
  const online = await onlineIndexes(reader);
  const missing = [...SCHEMA].filter(([name]) => !online.has(name));
  for (const [, text] of missing) await despiteRivals(() => writer.all({ text }));
  for (const [name] of missing) {
    await writer.all({ text: `CALL db.awaitIndex($name, ${MAX_INDEX_BUILD_SECONDS})`, parameters: { name } });
  }
  if (!storeNode) await despiteRivals(() => lockStoreNode(writer));
}

export async function onlineIndexes(runner: Runner): Promise<Set<string>> {
  const text = "SHOW INDEXES YIELD name, state WHERE state = 'ONLINE' RETURN name";
  return new Set((await runner.all<[string]>({ text })).flat());
}

/** Services that start together race to make the same things. Neo4j refuses all but one, and it is safe to ask again. */
async function despiteRivals(step: () => Promise<unknown>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      await step();
      return;
    } catch (error) {
      if (attempt === ATTEMPTS || !isRefusal(error)) throw error;
      await sleep(Math.random() * 100 * attempt);
    }
  }
}
