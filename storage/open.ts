import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Budget } from '../core/runtime/budget.js';
import type { StoreLocation } from './location.js';
import type { Store } from './store.js';

/** Whether the folder has a store. Opening one that has none creates it. */
export function holdsStore(folder: string): boolean {
  return existsSync(join(folder, 'data.mdb'));
}

/** Only the chosen store's driver is loaded, which keeps the command line quick to start. */
export async function openStore(location: StoreLocation): Promise<Store> {
  if ('neo4j' in location) {
    const { openNeo4jStore } = await import('./neo4j/store.js');
    return openNeo4jStore(location, location.readOnly);
  }
  const { openEmbeddedStore } = await import('./embedded/store.js');
  return openEmbeddedStore(location.data, location.readOnly);
}

/** Drops the history before the commit `oldest`, and gives back the space of all that only it needed. */
export async function compactStore(location: StoreLocation, oldest: number, budget: Budget): Promise<void> {
  if ('neo4j' in location) {
    const { compactNeo4jStore } = await import('./neo4j/log/compact.js');
    return compactNeo4jStore(location, oldest, budget);
  }
  const { compactEmbeddedStore } = await import('./embedded/compact.js');
  return compactEmbeddedStore(location.data, oldest, budget);
}
