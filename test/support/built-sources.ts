import { execFileSync } from 'node:child_process';
import { posix } from 'node:path';
import type { Plugin } from 'vitest/config';
import tsconfig from '../../tsconfig.json' with { type: 'json' };

/**
 * Gives the tests the modules of dist/ in place of their sources. Node loads and runs those itself, which is quicker
 * than Vitest does it, and their worker threads start without a compiler.
 */
export function builtSources(): Plugin {
  execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts', '--if-stale'], { stdio: 'inherit' });
  let root: string;
  return {
    name: 'built-sources',
    enforce: 'pre',
    config: () => ({ test: { server: { deps: { external: [/\/dist\/.*\.js$/] } } } }),
    configResolved(config) {
      root = config.root;
    },
    resolveId(id, importer) {
      if (!importer || !id.startsWith('.')) return undefined;
      const path = posix.relative(root, posix.join(importer, '..', id));
      return tsconfig.include.includes(path.split('/')[0]) ? posix.join(root, 'dist', path) : undefined;
    },
  };
}
