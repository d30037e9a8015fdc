import { openEnvironment } from './environment.js';
import { MDB_RDONLY, nativeOf, Txn } from './native.js';

/** More than opening a store takes. */
const MARK = 16;

/**
 * Whether any process has the store open. The caller must not. LMDB's list of readers cannot tell, as an idle process
 * of format 1 may be missing from it. But LMDB remembers the most readers that there have been at once, until a process
 * opens the store alone. So this raises that number, opens the store again, and looks whether it has been forgotten.
 */
export async function isOpenElsewhere(folder: string): Promise<boolean> {
  await mostReaders(folder, MARK);
  return (await mostReaders(folder, 0)) >= MARK;
}

async function mostReaders(folder: string, ownReaders: number): Promise<number> {
  const root = openEnvironment(folder, true);
  try {
    const readers = Array.from({ length: ownReaders }, () => new Txn(nativeOf(root), MDB_RDONLY));
    for (const reader of readers) reader.abort();
    return nativeOf(root).info().numReaders;
  } finally {
    await root.close();
  }
}
