import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));

export function cachePath(...parts: string[]): string {
  return join(PROJECT, '.cache', 'bench', ...parts);
}

/** Fills a folder of the cache unless it is there. It appears whole or not at all. */
export async function cachedFolder(name: string, fill: (folder: string) => Promise<unknown>): Promise<string> {
  if (!existsSync(cachePath(name))) await refillFolder(name, fill);
  return cachePath(name);
}

export async function refillFolder<T>(name: string, fill: (folder: string) => Promise<T>): Promise<T> {
  const folder = scratchFolder();
  const result = await fill(folder);
  rmSync(cachePath(name), { recursive: true, force: true });
  renameSync(folder, cachePath(name));
  return result;
}

let scratch: string | undefined;

/** An empty folder that lasts for this run. It is beside the cache, as the system's may be held in memory. */
export function scratchFolder(): string {
  if (!scratch) {
    mkdirSync(cachePath(), { recursive: true });
    const root = mkdtempSync(cachePath('scratch-'));
    process.on('exit', () => rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
    scratch = root;
  }
  return mkdtempSync(join(scratch, 'folder-'));
}

export function fingerprint(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
