import { createReadStream, type Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { badInput, type KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { comparePaths } from '../archives/member.js';
import { FileSelection, isHidden, type SelectionOptions } from './select-files.js';

export interface ImportInput {
  /** What messages call it. Its extension tells the format. */
  readonly name: string;
  /** Where it is, which is also its base IRI unless the import gives one. */
  readonly url?: string | undefined;
  /** In bytes, for showing progress. */
  readonly size?: number | undefined;
  /** The address of the folder that the user named, if the file was found in one. */
  readonly folder?: string | undefined;
  /** Set for standard input and other pipes, whose names do not tell one from the next. */
  readonly isAnonymous?: boolean | undefined;
  open(): AsyncIterable<Uint8Array>;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  EACCES: 'You may not read this file.',
};

/** The file, or the files in the folder and below it. One that is missing fails now, before any has been read. */
export async function inputsAt(path: string, options: SelectionOptions = {}): Promise<ImportInput[]> {
  const status = await statusOf(path);
  if (!status.isDirectory()) return [fileInput(path, status)];
  const selection = new FileSelection(path, options);
  const inputs: ImportInput[] = [];
  for (const relative of (await pathsBelow(path, '')).sort(comparePaths)) {
    if (!selection.takes(relative)) continue;
    const file = join(path, relative);
    const fileStatus = await statusOf(file);
    if (fileStatus.isFile()) inputs.push({ ...fileInput(file, fileStatus), folder: urlOf(path) });
  }
  selection.finish();
  return inputs;
}

/** Links to folders are not followed, as they could lead in a circle. */
async function pathsBelow(root: string, relative: string): Promise<string[]> {
  const folder = join(root, relative);
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) =>
    Promise.reject(unreadable(folder, error)),
  );
  const paths: string[][] = [];
  for (const entry of entries.filter(({ name }) => !isHidden(`${name}/`)))
    paths.push(entry.isDirectory() ? await pathsBelow(root, `${relative}${entry.name}/`) : [relative + entry.name]);
  return paths.flat();
}

function statusOf(path: string): Promise<Stats> {
  return stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
}

function urlOf(path: string): string {
  return pathToFileURL(resolve(path)).href.replace(/[|^]/g, encodeURIComponent);
}

function fileInput(path: string, status: Stats): ImportInput {
  return {
    name: path,
    url: urlOf(path),
    isAnonymous: !status.isFile() || /^\/dev\/(?:stdin|fd\/)/.test(path),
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
