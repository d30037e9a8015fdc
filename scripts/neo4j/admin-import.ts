import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ARGUMENTS_FILE } from '../../storage/neo4j/admin-export.js';
import { installNeo4j } from './jars.js';

const OPENED_PACKAGES = ['java.nio', 'java.io', 'sun.nio.ch'].map(
  (name) => `--add-opens=java.base/${name}=ALL-UNNAMED`,
);

/** Runs Neo4j's own importer on a `neo4j-admin` export. The database goes into the empty folder `home`. */
export async function adminImport(exported: string, home: string, version?: string): Promise<void> {
  const { java, jars } = await installNeo4j(version);
  await writeFile(join(home, 'neo4j.conf'), 'db.tx_log.preallocate=false\n');
  const tool = [...OPENED_PACKAGES, '-cp', join(jars, '*'), 'org.neo4j.cli.AdminTool'];
  const env = { ...process.env, NEO4J_HOME: home, NEO4J_CONF: home };
  await promisify(execFile)(java, [...tool, 'database', 'import', 'full', '--verbose', `@${ARGUMENTS_FILE}`], {
    cwd: exported,
    env,
  });
}

/** The settings with which a server opens what was imported into `home`. */
export function settingsToServe(home: string): Record<string, string> {
  return { 'server.directories.data': join(home, 'data').replaceAll('\\', '/') };
}
