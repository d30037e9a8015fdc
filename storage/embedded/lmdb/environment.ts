import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, mkdirSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { constants as system } from 'node:os';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { DATA_FILE, headerFault, PAGE_SIZE, treeFault } from './data-file.js';
import { Env, MDB_RDONLY, type NativeEnvironment, Txn } from './native.js';

/** Without overlappingSync, a commit is visible no sooner than it is durable. */
const OPTIONS = { noSubdir: false, pageSize: PAGE_SIZE, maxReaders: 4096, overlappingSync: false };
/** Every open checks this many pages: all of a store of 2 MB, and the top of a larger one. */
const PAGES_CHECKED = 256;
const CLEAR_STALE_READERS = 'require(process.argv[1]).open(JSON.parse(process.argv[2])).close()';

/** Folders that this process has opened before, where a reader with its id is its own. */
const opened = new Set<string>();

export class DamagedStoreError extends KgsqlError {
  constructor(folder: string, fault: string) {
    super(
      'STORE_UNAVAILABLE',
      `The store in ${folder} is damaged: ${fault}. Restore it from a backup, or remove the folder to start afresh.`,
    );
  }
}

/** For a worker of a process that has the store open already. */
export function reopenEnvironment(folder: string): RootDatabase {
  return open({ ...OPTIONS, path: folder });
}

/** Opens a store's LMDB environment, after ruling out the states in which lmdb-js would crash instead of throwing. */
export function openEnvironment(folder: string, readOnly: boolean): RootDatabase {
  const file = join(folder, DATA_FILE);
  if (existsSync(file)) refuseFault(folder, headerFault(file));
  else mkdirSync(folder, { recursive: true });
  const unwritable = [DATA_FILE, 'lock.mdb'].find((name) => !canWrite(folder, name));
  if (unwritable && !readOnly) {
    throw new KgsqlError(
      'STORE_UNAVAILABLE',
      `Cannot write ${join(folder, unwritable)}: this user may not, or the file system is read-only. ` +
        'To read a store that is there, open it read-only (--read-only).',
    );
  }

  // lmdb-js shares one handle among all the opens of a file in a process. So the first handle is writable wherever it
  // can be, or a read-only open would make a later writable one fail. It starts no write transaction.
  const first = new Env();
  first.open({ ...OPTIONS, path: folder, keyBytes: Buffer.alloc(0), mapSize: 2 ** 17 }, unwritable ? MDB_RDONLY : 0, 0);
  try {
    if (!opened.has(realpathSync(folder))) clearReadersWithOwnId(first, folder);
    opened.add(realpathSync(folder));
    const transaction = beginReading(first, folder);
    try {
      refuseFault(folder, treeFault(file, PAGES_CHECKED));
    } finally {
      transaction.abort();
    }
    return open({ ...OPTIONS, path: folder, readOnly });
  } finally {
    first.close();
  }
}

/** Checks every page of the file. The caller holds a read transaction. */
export function checkDataFile(folder: string): void {
  refuseFault(folder, treeFault(join(folder, DATA_FILE), Number.POSITIVE_INFINITY));
}

function refuseFault(folder: string, fault: string | undefined): void {
  if (fault) throw new DamagedStoreError(folder, `${DATA_FILE} ${fault}`);
}

function canWrite(folder: string, name: string): boolean {
  const path = join(folder, name);
  try {
    accessSync(existsSync(path) ? path : folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** LMDB tells readers apart by process id. On a clash, lmdb-js's own call blocks for ten seconds and then crashes. */
function beginReading(environment: NativeEnvironment, folder: string): { abort(): void } {
  try {
    return new Txn(environment, MDB_RDONLY);
  } catch (error) {
    const { code } = error as { readonly code?: unknown };
    if (code !== system.errno.EAGAIN && code !== system.errno.EACCES) throw error;
    throw new KgsqlError(
      'STORE_UNAVAILABLE',
      `The store in ${folder} is open in another container, by a process with the same id as this one (${process.pid}). ` +
        'Run this command in that container (docker exec), or give both one PID namespace (--pid=container:NAME or --pid=host).',
    );
  }
}

/**
 * A container that was killed and restarted gets its old process id. LMDB would then take the old process's readers for
 * ours, and never reuse the pages that they held. Only another process can clear them, and only before we first read.
 */
function clearReadersWithOwnId(environment: NativeEnvironment, folder: string): void {
  if (!environment.readerList().some((line) => Number.parseInt(line, 10) === process.pid)) return;
  const lmdb = createRequire(import.meta.url).resolve('lmdb');
  const options = JSON.stringify({ ...OPTIONS, path: folder, readOnly: true });
  spawnSync(process.execPath, ['--eval', CLEAR_STALE_READERS, lmdb, options], { stdio: 'ignore', timeout: 5000 });
}
