import { execSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/stores.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const { scripts, ...manifest } = JSON.parse(read('package.json'));

/** What `npm pack` takes, apart from dist/. It runs on a copy with no scripts, as it would otherwise start a build. */
function packedFiles(): string[] {
  const folder = temporaryFolder();
  const sources = ['README.md', ...manifest.files].filter((path) => !path.startsWith('!') && !/^!?dist\b/.test(path));
  for (const path of sources) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  const [{ files }] = JSON.parse(execSync('npm pack --dry-run --json', { cwd: folder, encoding: 'utf8' }));
  return files.map(({ path }: { path: string }) => path);
}

const proseOf = (page: string) => read(page).replace(/^```[\s\S]*?^```/gm, '');

/** As GitHub and npm make them from headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test("every link in the package's docs resolves inside the package", () => {
  const files = packedFiles();
  const links = files
    .filter((path) => path.endsWith('.md'))
    .flatMap((page) => {
      const targets = proseOf(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?\)/g);
      return [...targets].map(([, path, anchor]) => ({
        page,
        target: path ? posix.join(posix.dirname(page), path) : page,
        anchor,
      }));
    });
  expect(links.map(({ target }) => target)).toContain('schema/schema.graphql');
  const broken = links.filter(
    ({ target, anchor }) =>
      !files.some((file) => file === target || file.startsWith(posix.join(target, '/'))) ||
      (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test("the package's scripts need no POSIX shell", () => {
  // `&&` is the only syntax that sh and cmd.exe share.
  const commands = Object.values<string>(scripts).flatMap((script) => script.split(' && '));
  const isPortable = (command: string) =>
    /^(node|npm|tsx|tsc|vitest|biome)( [\w./:=-]+)*$/.test(command) && !command.includes('.sh');
  expect(commands.filter((command) => !isPortable(command))).toEqual([]);
});
