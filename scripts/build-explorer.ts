// Bundles the explorer's browser code, with the licences of the libraries in it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { PageParts } from '../server/http/explorer-document.js';

const FOLDER = fileURLToPath(new URL('../explorer', import.meta.url));

export async function bundleExplorer(): Promise<PageParts> {
  const [script, style] = await Promise.all([bundle('main.ts'), bundle('style/index.css')]);
  return { markup: readFileSync(join(FOLDER, 'index.html'), 'utf8'), script, style };
}

async function bundle(entry: string): Promise<string> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: FOLDER,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    metafile: true,
    write: false,
  });
  const libraries = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  return outputFiles[0].text + [...new Set(libraries)].map(noticeOf).join('');
}

function noticeOf(library: string): string {
  const name = library.split('node_modules/').at(-1);
  const licence = readdirSync(join(FOLDER, library)).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file to go into the explorer's bundle.`);
  const text = readFileSync(join(FOLDER, library, licence), 'utf8');
  // A browser drops carriage returns before it checks the script's hash.
  return `/*! ${name}\n\n${text.replaceAll('\r', '').replaceAll('*/', '* /')}*/\n`;
}
