import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import type { Engine, EngineOptions } from '../../kgsql/api.js';
import { listen, type ServiceOptions } from '../../server/service.js';
import type { StoreLocation } from '../../storage/location.js';
import { emptyLocation, engineAt } from './stores.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;

/** `npm test` builds first, which saves each process a second of compiling. Plain `vitest` runs the sources. */
const isBuilt = process.env.KGSQL_TEST_BUILT === '1';

/** Node, as another process needs it to run the command line or to import the library, from any folder. */
export const NODE = isBuilt ? [process.execPath] : [process.execPath, '--import', TSX];
export const CLI = [...NODE, root + (isBuilt ? 'dist/server/cli.js' : 'server/cli.ts')];
export const LIBRARY = root + (isBuilt ? 'dist/server/index.js' : 'server/index.ts');

/** Loads the example graph as `npm start` does, with `:` for http://example.org/. */
export async function loadExample(engine: Engine): Promise<void> {
  await engine.write((writer) => writer.set('prefixes', '', 'http://example.org/'));
  await engine.execute(readFileSync(`${root}examples/example.kgsql`, 'utf8'));
}

/** Requests to a running service. */
export function clientOf(url: string) {
  const post = (path: string, type: string, body: string, headers?: Record<string, string>) =>
    fetch(url + path, { method: 'POST', body, headers: { 'content-type': type, ...headers } });
  return {
    url,
    post,
    /** Answers the whole body: `{ data, errors }`. */
    async graphql(query: string, variables?: object, headers?: Record<string, string>): Promise<any> {
      return (await post('/graphql', 'application/json', JSON.stringify({ query, variables }), headers)).json();
    },
    query: (text: string, headers?: Record<string, string>) =>
      post('/sparql', 'application/sparql-query', text, headers),
    update: (text: string, headers?: Record<string, string>) =>
      post('/sparql', 'application/sparql-update', text, headers),
  };
}

export interface TestServiceOptions extends Partial<ServiceOptions>, EngineOptions {
  /** By default, an empty store of the kind under test. */
  location?: StoreLocation;
  /** Serves this engine in place of opening one. */
  engine?: Engine;
  /** Loads the example graph first. */
  example?: boolean;
}

/** A real server on a loopback port, in this process, closed when the current test ends. */
export async function startService(options: TestServiceOptions = {}) {
  const engine = options.engine ?? (await engineAt(options.location ?? (await emptyLocation()), options));
  if (options.example) await loadExample(engine);
  const logs: any[] = [];
  const logger = pino({ level: 'debug' }, { write: (line) => logs.push(JSON.parse(line)) });
  const service = await listen(engine, { host: '127.0.0.1', port: 0, logger, ...options });
  onTestFinished(() => service.close());
  return { ...clientOf(service.url), engine, logs, close: service.close };
}

export interface CliOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
  /** A command to run Node under, such as `['prlimit', '--fsize=1000000']`. */
  wrapper?: string[];
}

export interface CliResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Starts the command line, deaf to the user's own settings. It is killed when the current test ends. */
export function spawnCli(args: string[], options: CliOptions = {}): { child: ChildProcess; ended: Promise<CliResult> } {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(KGSQL|NEO4J)_/.test(name));
  const [command, ...words] = [...(options.wrapper ?? []), ...CLI, ...args];
  const child = spawn(command, words, {
    cwd: options.cwd ?? root,
    env: { ...Object.fromEntries(inherited), ...options.env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => {}).end(options.input);
  const ended = new Promise<CliResult>((resolve, reject) => {
    child.on('error', reject).on('close', (code) => resolve({ code, ...output }));
  });
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  return { child, ended };
}

/** Runs the command line to its end. */
export function runCli(args: string[], options?: CliOptions): Promise<CliResult> {
  return spawnCli(args, options).ended;
}

/** Runs `kgsql serve` on a free port in a process of its own, and waits until it listens. */
export async function spawnService(args: string[], options?: CliOptions) {
  const { child, ended } = spawnCli(['serve', '--port', '0', ...args], options);
  const url = await new Promise<string>((resolve, reject) => {
    let seen = '';
    child.stdout!.on('data', function look(text) {
      seen += text;
      const address = /"url":"([^"]+)"/.exec(seen);
      if (!address) return;
      child.stdout!.off('data', look);
      resolve(address[1]);
    });
    ended.then(({ stderr }) => reject(new Error(`The service ended before it listened: ${stderr}`)), reject);
  });
  return { ...clientOf(url), child, ended };
}
