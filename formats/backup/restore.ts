import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import type { Engine, RequestOptions, Writer } from '../../kgsql/api.js';
import { noteProgress, type StoreCounts, withProgress } from '../import/store-staged.js';
import type { Backup } from './backup.js';

interface RestoreJob {
  /** The same for each run of the same restore. */
  readonly key: string;
  /** How many parts the earlier runs stored. */
  readonly resumedAfter: number;
  readonly request: RequestOptions;
  readonly onProgress: (stored: number, total: number) => void;
}

/** Replays a backup into an empty store, under the commits' own numbers and times. It can be interrupted and resumed. */
export async function restore(engine: Engine, backup: Backup, job: RestoreJob): Promise<StoreCounts> {
  const { parts } = backup;
  const resumedAfter = parts.slice(0, job.resumedAfter).reduce((sum, { size }) => sum + size, 0);
  const counts = { inserted: 0, replaced: 0, removed: 0, resumedAfter };
  let stored = resumedAfter;
  try {
    for (let start = job.resumedAfter; start < parts.length; ) {
      const { commit } = parts[start];
      let [end, size] = [start + 1, parts[start].size];
      while (parts[end]?.commit === commit && size + parts[end].size <= engine.store.transactionCapacity)
        size += parts[end++].size;
      const restorePart = async (writer: Writer): Promise<void> => {
        if (start === 0) await begin(writer, backup);
        else await checkUndisturbed(writer, parts[start - 1].commit.number);
        await noteProgress(writer, job.key, end < parts.length ? end : undefined);
        const { inserted, updated, deleted } = await writer.restore(backup.changes(start, end));
        counts.inserted += inserted;
        counts.replaced += updated;
        counts.removed += deleted;
      };
      await engine.write(restorePart, {
        ...job.request,
        author: commit.author,
        message: commit.message,
        restores: commit,
      });
      [start, stored] = [end, stored + size];
      job.onProgress(stored, backup.size);
    }
  } catch (error) {
    throw withProgress(error, stored, backup.size);
  }
  return counts;
}

async function begin(writer: Writer, { prefixes, sources }: Backup): Promise<void> {
  const { snapshot } = writer;
  const [[statement]] = await snapshot.pageStatements([{ selector: {}, limit: 1 }]);
  if (statement || (await snapshot.log.bounds()).latest > 0) {
    throw badInput(
      'A backup with history needs an empty store that has no commits. ' +
        'To add its statements to this store, restore it elsewhere and export that without --history.',
    );
  }
  for (const [prefix, namespace] of prefixes) await writer.set('prefixes', prefix, namespace);
  for (const [source, record] of sources) await writer.set('sources', source, record);
}

async function checkUndisturbed({ snapshot }: Writer, expected: number): Promise<void> {
  if ((await snapshot.log.bounds()).latest === expected) return;
  throw new KgsqlError(
    'CONFLICT',
    'Somebody else has written to the store during the restore. Restore into a new store.',
  );
}
