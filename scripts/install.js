// Installs the dependencies unless they are there. It is plain JavaScript, as it runs before any tool is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

function readJson(path) {
  const file = new URL(path, root);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

const { packages } = readJson('package-lock.json');
const isInstalled = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies })
  .map((name) => `node_modules/${name}`)
  .every((folder) => readJson(`${folder}/package.json`).version === packages[folder].version);

if (!isInstalled) {
  console.error('Installing the dependencies…');
  // No dependency needs its install script, and skipping them skips this package's own build too.
  const command = 'npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund';
  process.exitCode = spawnSync(command, { cwd: root, stdio: 'inherit', shell: true }).status ?? 1;
}
