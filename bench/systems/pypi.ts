import { join } from 'node:path';
import { cachedFolder } from '../cache.js';
import { Program } from './program.js';

/** Installs a package into an environment of its own in the cache, and gives the path of that one's Python. */
export async function installFromPypi(name: string, version: string): Promise<string> {
  const folder = await cachedFolder(`${name}-${version}`, async (empty) => {
    await new Program('python3', ['-m', 'venv', empty]).finished();
    await new Program(join(empty, 'bin/python'), ['-m', 'pip', 'install', `${name}==${version}`]).finished();
  });
  return join(folder, 'bin/python');
}

/** A `whyMissing` for a system that `install` fetches. */
export function whyNotInstalled(install: () => Promise<unknown>): () => Promise<string | undefined> {
  return () =>
    install().then(
      () => undefined,
      () => 'pip could not install it',
    );
}
