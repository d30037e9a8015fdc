// Compiles the sources into dist/. With --if-stale, only if one has changed since the last build.
// Each file is compiled alone, which is several times quicker than `tsc`. `npm run lint` checks the types.
import { chmodSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { bundleExplorer } from './build-explorer.js';

const require = createRequire(import.meta.url);

const COMPILED_FOLDERS: string[] = require('../tsconfig.json').include;
const PACKED_FILES: string[] = require('../package.json').files;
/** Written last, so that an interrupted build is done again. */
const STAMP = 'dist/.built';

function modified(path: string): number {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

function isStale(): boolean {
  const sources = [...COMPILED_FOLDERS, 'explorer', 'scripts'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  const builtAt = modified(STAMP);
  return [...sources, 'package.json', 'package-lock.json', 'tsconfig.json'].some((path) => modified(path) >= builtAt);
}

/** The source's exports must state their types, as no other file is read to infer them. */
function writeDeclarations(path: string): void {
  const ts: typeof import('typescript') = require('typescript');
  const fileName = path.replace(/^dist\/(.*)\.d\.ts$/, '$1.ts');
  const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, 'utf8'), {
    fileName,
    reportDiagnostics: true,
  });
  if (diagnostics?.length) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  writeFileSync(path, outputText);
}

if (!process.argv.includes('--if-stale') || isStale()) {
  console.error('Building…');
  rmSync('dist', { recursive: true, force: true });
  const entryPoints = COMPILED_FOLDERS.map((folder) => `${folder}/**/*.ts`);
  await build({ entryPoints, outbase: '.', outdir: 'dist', platform: 'node', target: 'node20.19' });
  PACKED_FILES.filter((path) => /^dist\/.*\.d\.ts$/.test(path)).forEach(writeDeclarations);
  writeFileSync('dist/server/http/explorer-page.json', JSON.stringify(await bundleExplorer()));
  chmodSync('dist/server/cli.js', 0o755);
  writeFileSync(STAMP, '');
}
