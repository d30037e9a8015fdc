import { setTimeout as sleep } from 'node:timers/promises';
import type { Budget } from '../../../core/runtime/budget.js';
import type { Neo4jLocation } from '../../location.js';
import { AutoCommitRunner, type Runner } from '../connection/runner.js';
import { Server } from '../connection/server.js';
import { TransactionRunner } from '../connection/transaction-runner.js';
import { setUp } from '../set-up.js';
import { lockStoreNode, STORE_NODE } from '../store-node.js';
import { DELETE_NODES, deleteUnusedTerms, IS_UNUSED } from '../write/unused-terms.js';
import { COMPACTION_GRACE_MS } from './retention.js';

const NODES_AT_ONCE = 10_000;

const MOVE_OLDEST = `MATCH ${STORE_NODE} WHERE coalesce(store.oldest, 0) < $oldest SET store.oldest = $oldest
  WITH store MATCH (commit:KgsqlCommit {number: $oldest}) REMOVE commit.author, commit.message`;

/** The nodes that only the commits before `store.oldest` needed. */
const OUTDATED = [
  '(node:KgsqlFormer) WHERE node.until <= store.oldest',
  '(node:KgsqlEntries) WHERE node.commit <= store.oldest',
  '(node:KgsqlCommit) WHERE node.number < store.oldest',
].map((pattern) => `MATCH ${STORE_NODE} MATCH ${pattern} RETURN elementId(node)`);

const UNUSED_TERMS = `MATCH (node:KgsqlTerm) WITH node WHERE ${IS_UNUSED} RETURN node.key`;

/**
 * Drops the history before the commit `oldest`, beside any services. The first transaction puts that history out of
 * reach, and the others only delete what nothing needs, so a compaction that is killed can simply be run again.
 */
export async function compactNeo4jStore(location: Neo4jLocation, oldest: number, budget: Budget): Promise<void> {
  const server = new Server(location);
  try {
    await setUp(server);
    await compact(server, oldest, budget);
  } finally {
    await server.close();
  }
}

async function compact(server: Server, oldest: number, budget: Budget): Promise<void> {
  const reader = new AutoCommitRunner(server, budget);
  const transact = async (work: (runner: Runner) => Promise<unknown>): Promise<void> => {
    const runner = new TransactionRunner(server, budget);
    try {
      await lockStoreNode(runner);
      await work(runner);
      await runner.commit();
    } finally {
      runner.close();
    }
  };
  await transact((runner) => runner.all({ text: MOVE_OLDEST, parameters: { oldest: BigInt(oldest) } }));
  await sleep(COMPACTION_GRACE_MS);
  for (const text of OUTDATED) {
    for await (const ids of found(reader, text))
      await transact((runner) => runner.all({ text: DELETE_NODES, parameters: { in: { ids } } }));
  }
  // A writer may take a term up again meanwhile, so each is tested once more under the lock.
  for await (const keys of found(reader, UNUSED_TERMS)) await transact((runner) => deleteUnusedTerms(runner, keys));
}

async function* found(reader: Runner, text: string): AsyncGenerator<string[]> {
  let values: string[] = [];
  for await (const rows of reader.stream<[string]>({ text })) {
    if (values.push(...rows.flat()) < NODES_AT_ONCE) continue;
    yield values;
    values = [];
  }
  if (values.length > 0) yield values;
}
