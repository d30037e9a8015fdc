import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { LIMITS } from '../../core/runtime/limits.js';
import { amountParser } from '../../server/cli/options.js';
import { queryCommand } from '../../server/cli/query.js';
import { serveCommand } from '../../server/cli/serve.js';
import { CLI, LIBRARY, NODE, root, startService } from '../support/service.js';
import { temporaryFolder } from '../support/stores.js';

const run = promisify(execFile);

const page = (name: string) => readFileSync(`${root}docs/${name}.md`, 'utf8');

function examples(name: string, language: string): string[] {
  return [...page(name).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}

function comments(code: string, pattern: RegExp): string {
  return [...code.matchAll(pattern)].map(([, text]) => `${text}\n`).join('');
}

it.each(['cli', 'sparql', 'deploying'])(
  'the shell examples of docs/%s.md print what their comments say',
  async (name) => {
    const cwd = temporaryFolder();
    symlinkSync(`${root}examples`, join(cwd, 'examples'));
    const script = examples(name, 'sh')
      .join('')
      .replaceAll('http://localhost:4000', (await startService()).url);
    const prelude = `set -eo pipefail; words=("$@"); kgsql() { "\${words[@]}" "$@"; }\n`;
    const { stdout } = await run('bash', ['-c', prelude + script, 'bash', ...CLI], {
      cwd,
      env: { PATH: process.env.PATH },
    });
    expect(stdout).not.toBe('');
    expect(stdout).toBe(comments(script, /^# (.*)$/gm));
  },
);

it.each(examples('library', 'js'))('example %# of docs/library.md prints what its comments say', async (code) => {
  const cwd = temporaryFolder();
  symlinkSync(`${root}node_modules`, join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'example.mjs'), code.replace("from 'kgsql'", `from '${LIBRARY}'`));
  const [node, ...flags] = NODE;
  const { stdout } = await run(node, [...flags, 'example.mjs'], { cwd, env: {} });
  expect(stdout).toBe(comments(code, /\/\/ (.*)$/gm));
});

it('docs/cli.md has every flag, and the true default of every limit', () => {
  const text = page('cli');
  for (const { long } of [...serveCommand().options, ...queryCommand().options]) expect(text).toContain(`\`${long}`);
  for (const limit of Object.values(LIMITS)) {
    const [, stated] = new RegExp(`^\\| \`${limit.flag}\` +\\| (\\w+) +\\|`, 'm').exec(text)!;
    expect(amountParser(limit.unit)(stated), limit.flag).toBe(limit.default);
  }
});
