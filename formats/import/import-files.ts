import { Budget } from '../../core/runtime/budget.js';
import { badInput } from '../../core/runtime/errors.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
import { checkedAuthorship } from '../../kgsql/history/authorship.js';
import type { Authorship } from '../../storage/log/commit-log.js';
import { Backup } from '../backup/backup.js';
import { restore } from '../backup/restore.js';
import { Difference } from '../reimport/difference.js';
import { Ledger } from '../reimport/ledger.js';
import { lookUp, type WithReader } from '../reimport/look-up.js';
import { deletedSources, type ImportSource, readSourceRecords, type SourceRecords } from '../reimport/sources.js';
import { Staging } from '../staging/staging.js';
import { unpack } from '../staging/statement-spool.js';
import { warnOfDanglingLinks } from './dangling-links.js';
import type { ImportInput } from './import-input.js';
import { preview, type SampleChange } from './preview.js';
import { type Findings, type ImportOptions, stageFiles } from './stage-files.js';
import { type StoreCounts, storeStaged, withProgress } from './store-staged.js';

export interface ImportReport extends Findings, StoreCounts {
  /** How many statements the files came to, whether the store had them or not. */
  readonly statements: number;
  /** Set for a backup with history. */
  readonly restored?: { readonly commits: number };
  /** Set by a dry run, whose counts say what would happen: the first few changes, and the prefixes to show them with. */
  readonly preview?: { readonly sample: readonly SampleChange[]; readonly prefixes: ReadonlyMap<string, string> };
}

/** Real data shrinks by up to about 50 times, and a file that is made to fill the disk by 1,000 times or more. */
const MAX_COMPRESSION_RATIO = 200;

/** Reads and checks all the inputs, holding no lock, and only then stores them. */
export async function importFiles(
  engine: Engine,
  inputs: readonly ImportInput[],
  { author, message, ...options }: ImportOptions & Authorship = {},
): Promise<ImportReport> {
  const { signal, replace = false, onProgress, onWarning } = options;
  if (replace && options.sourceName === undefined && inputs.some(({ isAnonymous }) => isAnonymous))
    throw badInput('--replace cannot tell which earlier import a pipe stands for. Give it a name with --source-name.');
  const request = {
    ...checkedAuthorship({ author, message }),
    signal,
    limits: { timeout: Infinity, maxMemory: Infinity },
  };
  const withReader: WithReader = (work) => reading(engine, request, work);
  const [prefixes, unfinished, records] = await withReader((reader) =>
    Promise.all([reader.prefixes(), reader.snapshot.settings('imports'), readSourceRecords(reader)]),
  );
  const packedSize = inputs.reduce((sum, { size }) => sum + (size ?? Infinity), 0);
  const { maxDecompressedSize = engine.limits.maxDecompressedSize + packedSize * MAX_COMPRESSION_RATIO } = options;
  const budget = new Budget({ ...engine.limits, ...request.limits, maxDecompressedSize }, signal);
  const staging = new Staging();
  const difference = new Difference(staging);
  const backup = new Backup();
  const openBackup = (): Backup => {
    const flag = (['graph', 'replace', 'dryRun', 'skipInvalid'] as const).find((name) => options[name]);
    if (!flag && inputs.length === 1 && !backup.lastCommit) return backup;
    throw badInput(
      'A backup with history is restored whole and by itself: with no other file, and no flag but the store.',
    );
  };
  try {
    const failed = (error: unknown): Promise<never> => Promise.reject(withProgress(error, 0));
    const { key, sources, ...found } = await stageFiles(inputs, staging, prefixes, budget, {
      ...options,
      openBackup,
    }).catch(failed);
    const job = {
      key,
      resumedAfter: Number(unfinished.get(key) ?? 0),
      request,
      onProgress: (statements: number, total: number) =>
        onProgress?.({ phase: 'storing', statements, fraction: statements / total }),
    };
    if (backup.lastCommit) {
      if (staging.size > 0) throw badInput('A backup with history cannot be imported along with other files.');
      const restored = { commits: backup.lastCommit.number - backup.parts[0].commit.number };
      return { ...found, ...(await restore(engine, backup, job)), statements: backup.size, restored };
    }
    warnOfEarlierImports(sources, records, options);
    if (replace) sources.push(...deletedSources(sources, records));
    const compared = new Set([...sources.keys()].filter((index) => replace || isRelabelled(sources[index], records)));
    const isCompared = [...compared].some((index) => records.has(sources[index].key));
    if (isCompared)
      await difference.compute({ sources, records, compared, replaces: replace, withReader, budget }).catch(failed);
    const changes = isCompared ? difference : staging;

    if (options.dryRun) {
      const { sample, ...counts } = await preview(changes, withReader);
      const shown = { sample, prefixes: new Map([...staging.prefixes, ...prefixes]) };
      return { ...found, ...counts, statements: staging.size, preview: shown };
    }
    const counts = await storeStaged(engine, changes, {
      ...job,
      resumedAfter: isCompared ? undefined : job.resumedAfter,
      onWarning,
      ledger: new Ledger(sources, records, difference.replacement),
    });
    if (onWarning) await warnOfDanglingLinks(staging.expectedNodes, withReader, onWarning);
    await warnOfOrphans(difference, withReader, onWarning);
    return { ...found, ...counts, statements: staging.size };
  } finally {
    staging.close();
    difference.close();
    backup.close();
  }
}

/** Such a source must be compared even without `--replace`, or its blank nodes would be added a second time. */
function isRelabelled({ key, digest }: ImportSource, records: SourceRecords): boolean {
  const record = records.get(key);
  return record?.isRelabelled === true && record.digest === digest;
}

function warnOfEarlierImports(sources: readonly ImportSource[], records: SourceRecords, options: ImportOptions): void {
  for (const { key, name, digest, folder } of sources) {
    const earlier = records.get(key)?.digest;
    if (options.replace && earlier === undefined && folder === undefined) {
      options.onWarning?.(`${name}: No earlier import of this into this graph is recorded, so nothing is replaced.`);
    } else if (!options.replace && earlier !== undefined && earlier !== digest) {
      options.onWarning?.(
        `${name}: This was imported before, with other content or flags, and what it said then stays in the store. ` +
          'With --replace, the store holds only what it says now.',
      );
    }
  }
}

async function warnOfOrphans(
  { removals }: Difference,
  withReader: WithReader,
  warn?: (message: string) => void,
): Promise<void> {
  let count = 0;
  for (const chunk of removals.chunks()) {
    const ids = unpack(chunk).map(({ id }) => ({ subject: id }));
    count += (await withReader((reader) => lookUp(reader, ids, ['subject']))).flat().length;
  }
  if (count > 0)
    warn?.(`Annotations from elsewhere stay in the store, though their statements were removed: ${count}.`);
}

async function reading<T>(engine: Engine, request: RequestOptions, work: (reader: Reader) => Promise<T>): Promise<T> {
  const reader = await engine.read(request);
  return work(reader).finally(() => reader.close());
}
