import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { adminImport, settingsToServe } from '../../scripts/neo4j/admin-import.js';
import { cachedFolder, fingerprint, PROJECT, scratchFolder } from '../cache.js';
import { timed } from '../measure/timing.js';
import { progress } from '../report/findings.js';
import { kgsql, runKgsql } from '../systems/kgsql.js';
import { type Neo4j, neo4jServer } from '../systems/neo4j.js';
import type { BsbmStores } from './stores.js';

/** The files that say what a store on Neo4j holds. */
const LAYOUT = ['words', 'neo4j/layout', 'neo4j/keys', 'neo4j/admin-export', 'neo4j/write/node-properties'];

/** A Neo4j that holds the BSBM data, and that must only be read. Its files are kept until the layout's code changes. */
export async function bsbmOnNeo4j(stores: BsbmStores): Promise<Neo4j> {
  return serveHome(await homeOf(stores));
}

/** The same, for a section that writes. */
export async function copyOfBsbmOnNeo4j(stores: BsbmStores): Promise<Neo4j> {
  const copy = scratchFolder();
  cpSync(await homeOf(stores), copy, { recursive: true });
  return serveHome(copy);
}

function homeOf(stores: BsbmStores): Promise<string> {
  return cachedFolder(neo4jFolderName(stores), async (empty) => importThroughAdmin(await stores.folder(kgsql), empty));
}

async function serveHome(home: string): Promise<Neo4j> {
  const neo4j = await neo4jServer(settingsToServe(home));
  await buildIndexes(neo4j);
  return neo4j;
}

export function neo4jFolderName({ data }: BsbmStores): string {
  const code = LAYOUT.map((name) => readFileSync(join(PROJECT, 'storage', `${name}.ts`), 'utf8'));
  return `${data.key}-neo4j-${fingerprint([PROJECT, ...code].join())}`;
}

/** Copies an embedded store into a database in `home`, and gives the milliseconds of the two steps. */
export async function importThroughAdmin(data: string, home: string): Promise<[exporting: number, importing: number]> {
  progress("kgsql exports its store, and Neo4j's importer loads that");
  const files = scratchFolder();
  const [exportMs] = await timed(() =>
    runKgsql('export', '--data', data, '--format', 'neo4j-admin', '--output', files),
  );
  const [importMs] = await timed(() => adminImport(files, home));
  rmSync(files, { recursive: true });
  return [exportMs, importMs];
}

/** The first command that may write builds the indexes, and waits for them. */
export async function buildIndexes({ url }: Neo4j): Promise<void> {
  await runKgsql('query', '--neo4j', url, 'INSERT DATA {}');
}
