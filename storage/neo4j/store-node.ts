import { KgsqlError } from '../../core/runtime/errors.js';
import type { Commit } from '../log/commit-log.js';
import type { SettingsSection } from '../store.js';
import type { Runner } from './connection/runner.js';
import { FORMAT_VERSION } from './layout.js';

/** The properties of the one node that describes the store. Each section of settings is JSON text. */
export interface StoreNode extends Partial<Record<Exclude<SettingsSection, 'sources'>, string>> {
  format: number;
  /** The bounds of the commit log. Absent is 0. */
  oldest?: number;
  latest?: number;
  /** The latest `KgsqlCommit`, which is read along with the node. It is no property. */
  latestCommit?: Commit | null;
  /** The keys of all datatypes that were ever written. */
  datatypes?: string[];
}

export const STORE_NODE = "(store:KgsqlStore {name: 'kgsql'})";

const WITH_LATEST_COMMIT =
  'store {.*, latestCommit: COLLECT { MATCH (c:KgsqlCommit {number: store.latest}) RETURN properties(c) }[0]}';

export async function readStoreNode(runner: Runner): Promise<StoreNode | undefined> {
  const [row] = await runner.all<[StoreNode]>({ text: `MATCH ${STORE_NODE} RETURN ${WITH_LATEST_COMMIT}` });
  return row && checkFormat(row[0]);
}

/** Waits for the writers' lock, which is then held until the transaction ends. Makes the node if it is missing. */
export async function lockStoreNode(runner: Runner): Promise<StoreNode> {
  const [[node]] = await runner.all<[StoreNode]>({
    text: `MERGE ${STORE_NODE} ON CREATE SET store.format = ${FORMAT_VERSION}
      SET store.lock = true REMOVE store.lock
      RETURN ${WITH_LATEST_COMMIT}`,
  });
  return checkFormat(node);
}

export async function updateStoreNode(runner: Runner, changes: Partial<StoreNode>): Promise<void> {
  await runner.all({ text: `MATCH ${STORE_NODE} SET store += $changes`, parameters: { changes } });
}

export function settingsOf(
  node: StoreNode | undefined,
  section: Exclude<SettingsSection, 'sources'>,
): Map<string, string> {
  return parseSettings(node?.[section]);
}

/** This section can be large, so it has a node of its own: nearly every request reads the store's node. */
export async function readSources(runner: Runner): Promise<Map<string, string>> {
  const [row] = await runner.all<[string]>({ text: 'MATCH (node:KgsqlSources) RETURN node.sources' });
  return parseSettings(row?.[0]);
}

/** The caller holds the writers' lock. */
export async function writeSources(runner: Runner, sources: ReadonlyMap<string, string>): Promise<void> {
  const parameters = { json: JSON.stringify(Object.fromEntries(sources)) };
  await runner.all({ text: 'MERGE (node:KgsqlSources) SET node.sources = $json', parameters });
}

function parseSettings(json = '{}'): Map<string, string> {
  return new Map(Object.entries<string>(JSON.parse(json)));
}

function checkFormat(node: StoreNode): StoreNode {
  if (node.format <= FORMAT_VERSION) return node;
  throw new KgsqlError(
    'STORE_UNAVAILABLE',
    `This store has format ${node.format}, and this kgsql reads formats up to ${FORMAT_VERSION}. Upgrade kgsql.`,
  );
}
