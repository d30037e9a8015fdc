import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Engine, EngineOptions } from '../../kgsql/api.js';
import { createEngine } from '../../kgsql/engine.js';
import type { StoreLocation } from '../../storage/location.js';
import { openStore } from '../../storage/open.js';

export const storeKind = process.env.KGSQL_TEST_STORE === 'neo4j' ? 'neo4j' : 'embedded';

/** A folder that is removed when the current test ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'kgsql-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An empty store of the kind under test. On Neo4j each call wipes the one database. */
export async function emptyLocation(): Promise<StoreLocation> {
  if (storeKind === 'embedded') return { data: temporaryFolder() };
  const { wipedNeo4j } = await import('./neo4j.js');
  return wipedNeo4j();
}

/** The command line's flags for a location. */
export function locationFlags(location: StoreLocation): string[] {
  return 'neo4j' in location ? ['--neo4j', location.neo4j] : ['--data', location.data];
}

/** An engine that is closed when the current test ends. */
export async function engineAt(location: StoreLocation, options?: EngineOptions): Promise<Engine> {
  const engine = createEngine(await openStore(location), options);
  onTestFinished(() => engine.close());
  return engine;
}

export async function emptyEngine(options?: EngineOptions): Promise<Engine> {
  return engineAt(await emptyLocation(), options);
}
