import type { Command } from 'commander';
import { badInput } from '../../core/runtime/errors.js';
import type { Engine, EngineOptions, Reader } from '../../kgsql/api.js';
import type { StoreLocation } from '../../storage/location.js';
import { holdsStore, openStore } from '../../storage/open.js';

const DEFAULT_FOLDER = './kgsql-data';

export const NO_LIMITS = { timeout: Infinity, maxMemory: Infinity };

export interface StoreOptions {
  readonly data?: string | undefined;
  readonly neo4j?: string | undefined;
}

export function addStoreOptions(command: Command): Command {
  return command
    .optionsGroup('Store:')
    .option('--data <folder>', `the folder of the embedded store (default: ${DEFAULT_FOLDER}, env: KGSQL_DATA)`)
    .option('--neo4j <url>', 'use Neo4j instead (env: NEO4J_URI, with NEO4J_USERNAME, NEO4J_PASSWORD, NEO4J_DATABASE)')
    .optionsGroup('Options:');
}

/** A flag beats both variables, and `KGSQL_DATA` beats `NEO4J_URI`, which may be set for some other program. */
export function storeLocation({ data, neo4j }: StoreOptions, environment = process.env): StoreLocation {
  if (data === '' || neo4j === '') throw badInput(`${data === '' ? '--data' : '--neo4j'} was given an empty value.`);
  if (data && neo4j) throw badInput('--data and --neo4j name two different stores. Give one of them.');
  const folder = neo4j ? undefined : data || environment.KGSQL_DATA;
  const url = folder ? undefined : neo4j || environment.NEO4J_URI;
  if (!url) return { data: folder || DEFAULT_FOLDER };
  return {
    neo4j: url,
    username: environment.NEO4J_USERNAME || undefined,
    password: environment.NEO4J_PASSWORD || undefined,
    database: environment.NEO4J_DATABASE || undefined,
  };
}

/** Opens the store that the options name for as long as `work` takes. */
export async function withEngine<T>(
  options: StoreOptions,
  work: (engine: Engine) => Promise<T>,
  engineOptions?: EngineOptions,
): Promise<T> {
  const { createEngine } = await import('../../kgsql/engine.js');
  const store = await openStore({ ...storeLocation(options), readOnly: engineOptions?.readOnly });
  const engine = createEngine(store, engineOptions);
  try {
    return await work(engine);
  } finally {
    await engine.close();
  }
}

/** Opens the store for a command that reads all of it, in one unchanging state and with no limit on time or memory. */
export function withWholeStore<T>(
  options: StoreOptions,
  { asOf }: { readonly asOf?: string | undefined },
  work: (reader: Reader) => Promise<T>,
): Promise<T> {
  const read = async (engine: Engine): Promise<T> => {
    const reader = await engine.read({ frozen: true, limits: NO_LIMITS, asOf, seesPast: true });
    return work(reader).finally(() => reader.close());
  };
  return withEngine(options, read, { readOnly: true });
}

/** Opening would make an empty store, and so hide a mistyped folder. */
export function checkStoreExists(options: StoreOptions): void {
  const location = storeLocation(options);
  if ('data' in location && !holdsStore(location.data)) throw badInput(`There is no store in ${location.data}.`);
}
