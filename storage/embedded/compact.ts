// Compaction copies what is still needed into a new file, and renames that over the old one. Until the rename the store
// is untouched, so the process can be killed at any point. Pages and terms keep their numbers, so cursors stay valid.

import { chmodSync, chownSync, closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { copyStore } from './commit/copy-store.js';
import { PendingState } from './commit/pending-state.js';
import { WriterLock } from './commit/writer-lock.js';
import { Database } from './database.js';
import { DATA_FILE } from './lmdb/data-file.js';
import { isOpenElsewhere } from './lmdb/sharing.js';
import { logSince } from './log/forget.js';
import { CommittedVersion } from './read/committed-version.js';

const SCRATCH_FOLDER = 'compacting';

/** Drops the history before the commit `oldest`. No other process may have the store open. */
export async function compactEmbeddedStore(folder: string, oldest: number, budget: Budget): Promise<void> {
  await refuseIfShared(folder);
  const database = new Database(folder);
  const lock = WriterLock.open(folder);
  const scratch = join(folder, SCRATCH_FOLDER);
  try {
    await lock.hold(async () => {
      // A compaction that was killed leaves its copy behind.
      rmSync(scratch, { recursive: true, force: true });
      // The store's own file may be private, and the copy gets its mode only at the end.
      mkdirSync(scratch, { mode: 0o700 });
      try {
        await writeCopy(database, oldest, scratch, budget);
        await database.close();
        await refuseIfShared(folder);
        replaceFile(folder, scratch);
      } finally {
        rmSync(scratch, { recursive: true, force: true });
      }
    });
  } catch (cause) {
    if (cause instanceof KgsqlError) throw cause;
    const message = `Cannot compact the store in ${folder}: ${messageOf(cause)}. That takes the right to write in the folder, and room for a copy.`;
    throw new KgsqlError('STORE_UNAVAILABLE', message, {}, { cause });
  } finally {
    await Promise.all([database.close(), lock.close()]);
  }
}

async function writeCopy(database: Database, oldest: number, scratch: string, budget: Budget): Promise<void> {
  const pending = new PendingState(new CommittedVersion(database));
  try {
    if (oldest > pending.log.oldest) pending.log = await logSince(oldest, pending, budget);
    await copyStore(pending, scratch, budget);
  } finally {
    pending.base.close();
  }
}

async function refuseIfShared(folder: string): Promise<void> {
  if (!(await isOpenElsewhere(folder))) return;
  const database = new Database(folder, true);
  const others = database.otherProcesses();
  await database.close();
  const user = others.length > 0 ? `process ${others.join(' and ')}` : 'another process';
  throw new KgsqlError(
    'STORE_UNAVAILABLE',
    `The store in ${folder} is open in ${user}, so it cannot be compacted. ` +
      'Stop the service, compact, and start it again.',
  );
}

function replaceFile(folder: string, scratch: string): void {
  const [copy, original] = [join(scratch, DATA_FILE), join(folder, DATA_FILE)];
  const { mode, uid, gid } = statSync(original);
  chmodSync(copy, mode);
  // Otherwise a compaction by root would lock the service's own user out.
  if (process.getuid?.() === 0) chownSync(copy, uid, gid);
  // The lock file remembers the old file's transactions. LMDB makes a new one.
  rmSync(join(folder, 'lock.mdb'), { force: true });
  renameSync(copy, original);
  if (process.platform === 'win32') return;
  const directory = openSync(folder, 'r');
  fsyncSync(directory);
  closeSync(directory);
}
