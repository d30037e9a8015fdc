import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { badInput, type KgsqlError, messageOf } from '../../core/runtime/errors.js';

export interface ImportInput {
  /** What messages call it. Its extension tells the format. */
  readonly name: string;
  /** Where it is, which is also its base IRI unless the import gives one. */
  readonly url?: string | undefined;
  /** In bytes, for showing progress. */
  readonly size?: number | undefined;
  open(): AsyncIterable<Uint8Array>;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  EACCES: 'You may not read this file.',
};

/** Fails at once for a file that is missing, and not after the files before it have been read. */
export async function fileInput(path: string): Promise<ImportInput> {
  const status = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (status.isDirectory()) throw badInput(`${path}: This is a folder. Name the files in it.`, { file: path });
  return {
    name: path,
    url: pathToFileURL(resolve(path)).href.replace(/[|^]/g, encodeURIComponent),
    size: status.isFile() ? status.size : undefined,
    async *open() {
      try {
        yield* createReadStream(path, { highWaterMark: 2 ** 20 });
      } catch (error) {
        throw unreadable(path, error);
      }
    },
  };
}

function unreadable(path: string, error: unknown): KgsqlError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? `It cannot be read (${messageOf(error)}).`;
  return badInput(`${path}: ${cause}`, { file: path });
}
