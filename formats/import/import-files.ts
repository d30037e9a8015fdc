import { Budget } from '../../core/runtime/budget.js';
import { RDF } from '../../core/terms/vocabulary.js';
import type { Engine, Reader, RequestOptions } from '../../kgsql/api.js';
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
  const [prefixes, unfinished] = await reading(engine, request, (reader) =>
    Promise.all([reader.prefixes(), reader.snapshot.settings('imports')]),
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
    if (staging.expectedNodes.size > 0) await warnOfUntypedNodes(engine, staging, options.onWarning);
    return { ...found, ...counts, statements: staging.size };
  } finally {
    staging.close();
  }
}

/** Edges that lead nowhere mostly mean that two tables were given different types. */
async function warnOfUntypedNodes(engine: Engine, staging: Staging, warn?: (message: string) => void): Promise<void> {
  const expected = [...staging.expectedNodes];
  const selectors = expected.map(([subject]) => ({ subject, predicate: RDF.type }));
  const counts = await reading(engine, {}, ({ snapshot }) => snapshot.countStatements(selectors));
  for (const [node, place] of expected.filter((_, index) => counts[index] === 0)) {
    warn?.(`${place}: No imported row is <${node}> so far. A node is named by the type of its table and its key.`);
  }
}

async function reading<T>(engine: Engine, request: RequestOptions, work: (reader: Reader) => Promise<T>): Promise<T> {
  const reader = await engine.read(request);
  return work(reader).finally(() => reader.close());
}
