import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { writeBackup } from '../../formats/backup/write-backup.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
import type { PlacedChange } from '../../kgsql/history/history.js';

export async function withReader<T>(engine: Engine, options: RequestOptions, work: (reader: Reader) => Promise<T>) {
  const reader = await engine.read(options);
  return work(reader).finally(() => reader.close());
}

export function boundsOf(engine: Engine) {
  return withReader(engine, {}, async (reader) => (await reader.history()).bounds);
}

/** The changes of a commit, by default of the latest. */
export function changesOf(engine: Engine, number?: number): Promise<PlacedChange[]> {
  return withReader(engine, {}, async (reader) => {
    const history = await reader.history();
    const [commit] = await history.commits([number ?? history.bounds.latest]);
    return history.changes(commit!, 0, Infinity);
  });
}

export function backupOf(engine: Engine): Promise<string> {
  return withReader(engine, {}, (reader) => text(Readable.from(writeBackup(reader))));
}
