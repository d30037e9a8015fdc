import type { Engine } from '../../kgsql/api.js';
import { Budget } from '../../storage/budget.js';
import { Staging } from '../staging/staging.js';
import type { ImportInput } from './import-input.js';
import { type Findings, type ImportOptions, stageFiles } from './stage-files.js';
import { type StoreCounts, storeStaged, withProgress } from './store-staged.js';

export interface ImportReport extends Findings, StoreCounts {
  /** How many statements the files came to, whether the store had them or not. */
  readonly statements: number;
}

const UNLIMITED = { timeout: Infinity, maxMemory: Infinity, maxDecompressedSize: Infinity };

/** Reads and checks all the inputs, holding no lock, and only then stores them. */
export async function importFiles(
  engine: Engine,
  inputs: readonly ImportInput[],
  options: ImportOptions = {},
): Promise<ImportReport> {
  const { signal, onProgress } = options;
  const request = { signal, limits: UNLIMITED };
  const reader = await engine.read(request);
  const [prefixes, unfinished] = await Promise.all([reader.prefixes(), reader.snapshot.settings('imports')]).finally(
    () => reader.close(),
  );
  const staging = new Staging();
  try {
    const budget = new Budget({ ...engine.limits, ...UNLIMITED }, signal);
    const { key, ...found } = await stageFiles(inputs, staging, prefixes, budget, options).catch((error: unknown) =>
      Promise.reject(withProgress(error, 0)),
    );
    const counts = await storeStaged(engine, staging, {
      key,
      resumedAfter: Number(unfinished.get(key) ?? 0),
      request,
      onProgress: (statements) => onProgress?.({ phase: 'storing', statements, fraction: statements / staging.size }),
    });
    return { ...found, ...counts, statements: staging.size };
  } finally {
    staging.close();
  }
}
