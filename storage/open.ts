import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Store } from './store.js';

export interface EmbeddedLocation {
  /** The folder of an embedded store, made if it is missing. */
  readonly data: string;
}

export interface Neo4jLocation {
  /** A `bolt://` or `neo4j://` address. */
  readonly neo4j: string;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly database?: string | undefined;
}

export type StoreLocation = (EmbeddedLocation | Neo4jLocation) & {
  /** Refuses every write, and leaves an existing store unchanged, so it may be on read-only storage. */
  readonly readOnly?: boolean | undefined;
};

/** For callers to whom the empty store that opening would make is no use. */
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
