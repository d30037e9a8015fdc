import type { Command } from 'commander';
import { LIMITS, type LimitName, type Limits } from '../../core/runtime/limits.js';
import type { Engine, EngineOptions } from '../../kgsql/api.js';
import { amountParser, listSetting, setting } from './options.js';
import { addStoreOptions, type StoreOptions, withEngine } from './store-options.js';

/** Commander turns `--max-rows` into `maxRows`, which is also the name of the limit. */
export interface EngineFlags extends StoreOptions, Partial<Limits> {
  readonly readOnly?: boolean;
  readonly allowRemote?: readonly string[];
  readonly source?: readonly string[];
  readonly sql?: readonly string[];
}

export const ALL_LIMITS = Object.keys(LIMITS) as LimitName[];

/** The flags of a command that evaluates queries: the store, other sources, and the limits that apply to it. */
export function addEngineOptions(command: Command, limits: readonly LimitName[]): Command {
  addStoreOptions(command)
    .optionsGroup('Federation:')
    .addOption(listSetting('--allow-remote <url>', 'an address that SERVICE, LOAD and xpath may reach'))
    .addOption(listSetting('--source <source>', 'a read-only SPARQL endpoint or store to query as well', /\n/))
    .addOption(listSetting('--sql <name=url>', 'a PostgreSQL database that sql("name", …) may read', /\n/))
    .optionsGroup('Limits ("none" lifts one):');
  for (const name of limits) {
    const { flag, subject, unit } = LIMITS[name];
    const amount = LIMITS[name].default;
    const shown = unit === 'bytes' ? `${Math.round(amount / 2 ** 20)}MB` : String(amount);
    command.addOption(setting(`${flag} <${unit}>`, subject).argParser(amountParser(unit)).default(amount, shown));
  }
  return command.optionsGroup('Options:');
}

/** Opens the engine that the flags describe for as long as `work` takes. */
export async function withConfiguredEngine(flags: EngineFlags, work: (engine: Engine) => Promise<void>): Promise<void> {
  const { readOnly, allowRemote: allow = [], source: sources = [] } = flags;
  const limits = Object.fromEntries(ALL_LIMITS.filter((name) => name in flags).map((name) => [name, flags[name]]));
  const options = { limits, readOnly, databases: flags.sql && (await databasesOf(flags.sql)) };
  if (allow.length + sources.length === 0) return withEngine(flags, work, options);
  const { openFederation } = await import('../remote/federation.js');
  const federation = await openFederation({ allow, sources });
  try {
    await withEngine(flags, work, { ...federation, ...options });
  } finally {
    await federation.close();
  }
}

/** They are checked here and not as the flag is read, since Commander would quote a bad value with its password. */
async function databasesOf(settings: readonly string[]): Promise<EngineOptions['databases']> {
  const { postgresDatabases } = await import('../remote/postgres/databases.js');
  return postgresDatabases(
    settings.map((text) => {
      const equals = text.indexOf('=');
      return [text.slice(0, Math.max(0, equals)).trim(), text.slice(equals + 1).trim()];
    }),
  );
}
