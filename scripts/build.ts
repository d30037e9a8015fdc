// Compiles the sources into dist/. With --if-stale, only if one has changed since the last build.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { bundleExplorer } from './build-explorer.js';

const SOURCE_FOLDERS = ['explorer', 'server', 'schema', 'resolvers', 'formats', 'kgsql', 'storage', 'core', 'scripts'];
/** Written last, so that an interrupted build is done again. */
const STAMP = 'dist/.built';

function modified(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function isStale(): boolean {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  const builtAt = modified(STAMP);
  return [...sources, 'package-lock.json', 'tsconfig.json'].some((path) => modified(path) >= builtAt);
}

function runNode(...words: string[]): void {
  execFileSync(process.execPath, words, { stdio: 'inherit' });
}

if (!process.argv.includes('--if-stale') || isStale()) {
  console.error('Building…');
  rmSync('dist', { recursive: true, force: true });
  // `npm run lint` checks the types.
  runNode(createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck');
  writeFileSync('dist/server/http/explorer-page.json', JSON.stringify(await bundleExplorer()));
  chmodSync('dist/server/cli.js', 0o755);
  writeFileSync(STAMP, '');
}
