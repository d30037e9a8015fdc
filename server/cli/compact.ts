import { statSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { Budget } from '../../core/runtime/budget.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { Reader } from '../../kgsql/api.js';
import { compactStore } from '../../storage/open.js';
import { counted, print } from './output.js';
import {
  addStoreOptions,
  checkStoreExists,
  NO_LIMITS,
  type StoreOptions,
  storeLocation,
  withWholeStore,
} from './store-options.js';

const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, m: 60e3, h: 3600e3, d: 86_400e3, w: 604_800e3 };

interface CompactFlags extends StoreOptions {
  /** In milliseconds. */
  readonly keepHistory: number;
}

export function compactCommand(): Command {
  const command = new Command('compact')
    .description('give space back, and forget old history')
    .addOption(
      new Option('--keep-history <age>', 'such as 30d or 12h, or "none"').argParser(parseAge).default(Infinity, 'all'),
    )
    .action(runCompact);
  return addStoreOptions(command);
}

async function runCompact(flags: CompactFlags): Promise<void> {
  checkStoreExists(flags);
  const location = storeLocation(flags);
  const megabytes = (): string =>
    'data' in location ? (statSync(join(location.data, 'data.mdb')).size / 2 ** 20).toFixed(1) : '';
  const sizeBefore = megabytes();
  const { before, oldest, latest } = await withWholeStore(flags, {}, (reader) =>
    planCompaction(reader, flags.keepHistory),
  );
  await compactStore(location, oldest, new Budget({ ...DEFAULT_LIMITS, ...NO_LIMITS }));
  const size = sizeBefore && ` The file went from ${sizeBefore} MB to ${megabytes()} MB.`;
  const hint = flags.keepHistory === Infinity && latest > oldest ? ' --keep-history drops old commits.' : '';
  await print([`Dropped ${counted(oldest - before, 'commit')} and kept ${latest - oldest}.${size}${hint}\n`]);
}

/** The oldest state to keep is the one that held when the period began. */
async function planCompaction(reader: Reader, age: number): Promise<Record<'before' | 'oldest' | 'latest', number>> {
  const { lastCommitBy } = await import('../../kgsql/history/as-of.js');
  const { bounds } = await reader.history();
  const oldest = age === 0 ? bounds.latest : await lastCommitBy(Date.now() - age, bounds, reader.snapshot.log);
  return { before: bounds.oldest, oldest: oldest ?? bounds.oldest, latest: bounds.latest };
}

function parseAge(text: string): number {
  if (text === 'none' || text === 'all') return text === 'none' ? 0 : Infinity;
  const [, amount, unit] = /^(\d+)([smhdw])$/.exec(text) ?? [];
  if (unit) return Number(amount) * MILLISECONDS[unit];
  throw new InvalidArgumentError('Give a number with s, m, h, d or w, such as 30d, or else "none" or "all".');
}
