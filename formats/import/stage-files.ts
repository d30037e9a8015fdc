import { createHash, type Hash } from 'node:crypto';
import type { Budget } from '../../core/runtime/budget.js';
import type { KgsqlError } from '../../core/runtime/errors.js';
import { graphNamed } from '../readers/names.js';
import type { ImportSource } from '../reimport/sources.js';
import type { BlankNodeScope } from '../staging/blank-node-scopes.js';
import { ClassicReifications } from '../staging/classic-reification.js';
import { DocumentSink } from '../staging/document-sink.js';
import type { Staging } from '../staging/staging.js';
import { documentsIn } from './documents.js';
import type { ImportInput } from './import-input.js';
import { type ReadOptions, readDocument } from './read-document.js';
import { SourceList } from './source-list.js';

export interface ImportOptions extends ReadOptions {
  /** An IRI or a prefixed name: the graph for statements that name none. */
  readonly graph?: string | undefined;
  /** Turn each `rdf:Statement` into the id of the statement that it describes. */
  readonly collapseReification?: boolean | undefined;
  /** Give a triple one id for all its `<< >>` and `{| |}` that name none, as the older RDF-star did. */
  readonly mergeReifiers?: boolean | undefined;
  /** Leave out what is bad and load the rest, where otherwise nothing is imported. */
  readonly skipInvalid?: boolean | undefined;
  /** Remove what the earlier imports of the same sources said and these files no longer do. */
  readonly replace?: boolean | undefined;
  /** Identifies all the inputs together as one source, in place of their addresses. */
  readonly sourceName?: string | undefined;
  /** Work out what would change, and write nothing. */
  readonly dryRun?: boolean | undefined;
  /** For each compressed file or archive, in bytes. */
  readonly maxDecompressedSize?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onSkip?: ((error: KgsqlError) => void) | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
  readonly onProgress?: ((progress: ImportProgress) => void) | undefined;
}

export interface ImportProgress {
  readonly phase: 'reading' | 'storing';
  readonly statements: number;
  /** How much of the phase is done, from 0 to 1, if that is known. */
  readonly fraction: number | undefined;
}

export interface Findings {
  readonly skipped: number;
  /** How many reifiers have a triple that is not asserted. */
  readonly unasserted: number;
}

/** Reads and checks the inputs. `key` is the same whenever the same files are read in the same way. */
export async function stageFiles(
  inputs: readonly ImportInput[],
  staging: Staging,
  storedPrefixes: ReadonlyMap<string, string>,
  budget: Budget,
  options: ImportOptions,
): Promise<Findings & { readonly key: string; readonly sources: ImportSource[] }> {
  const {
    skipInvalid,
    signal,
    onSkip,
    onWarning,
    onProgress,
    replace,
    sourceName,
    dryRun,
    maxDecompressedSize,
    ...meaning
  } = options;
  let skipped = 0;
  const skip = (error: KgsqlError): void => {
    skipped++;
    onSkip?.(error);
  };
  const settings = {
    budget,
    storedPrefixes,
    graph: options.graph === undefined ? undefined : graphNamed(options.graph, storedPrefixes),
    classicReifications: options.collapseReification ? new ClassicReifications() : undefined,
    mergeReifiers: options.mergeReifiers,
    onInvalid: skipInvalid ? skip : undefined,
    onWarning,
  };

  const totalBytes = inputs.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  let bytesRead = 0;
  async function* watched(input: ImportInput, hash: Hash): AsyncIterable<Uint8Array> {
    for await (const piece of input.open()) {
      hash.update(piece);
      bytesRead += piece.length;
      onProgress?.({ phase: 'reading', statements: staging.size, fraction: bytesRead / totalBytes || undefined });
      yield piece;
    }
  }

  const importHash = createHash('sha256');
  const sources = new SourceList(sourceName, [settings.graph, options.sheet]);
  for (const input of inputs) {
    staging.source = sources.numberOf(input);
    const hash = createHash('sha256').update(JSON.stringify([input.url ?? input.name, canonical(meaning)]));
    const scopes: BlankNodeScope[] = [];
    const unpacking = { ...options, maxDecompressedSize: budget.limits.maxDecompressedSize };
    for await (const { name, url, bytes } of documentsIn({ ...input, open: () => watched(input, hash) }, unpacking)) {
      const sink = new DocumentSink(name, staging, settings);
      scopes.push(sink.blankNodes);
      await readDocument(bytes, sink, { ...options, baseIri: options.baseIri ?? url });
    }
    // The same file read in the same way has the same blank nodes, so importing it again adds nothing.
    const digest = hash.digest('hex');
    for (const [index, scope] of scopes.entries()) {
      const own = index === 0 ? digest : createHash('sha256').update(`${digest} ${index}`).digest('hex');
      scope.settle(`b${own.slice(0, 16)}`);
    }
    sources.addDigest(staging.source, digest);
    importHash.update(digest);
  }

  for (const { name } of staging.headerFiles.filter(({ hasRows }) => !hasRows))
    onWarning?.(`${name}: This header has no rows. Name the files that hold them after it, in the same command.`);
  const uncollapsed = settings.classicReifications?.collapseInto(staging);
  if (uncollapsed)
    onWarning?.(`${uncollapsed} rdf:Statement nodes stay as they are, as they do not describe exactly one triple.`);
  const unasserted = await staging.finish(budget);
  return { key: importHash.update(`${staging.size}`).digest('hex'), sources: sources.list(), skipped, unasserted };
}

/** The options that differ from their defaults, in a fixed order. */
function canonical({ header, ...options }: ImportOptions): unknown[] {
  return Object.entries({ ...options, noHeader: header === false })
    .filter(([, value]) => value !== undefined && value !== false && typeof value !== 'function')
    .sort(([left], [right]) => (left < right ? -1 : 1));
}
