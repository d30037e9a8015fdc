import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { PROJECT } from '../cache.js';
import { startCpuClock } from '../measure/cpu-clock.js';

export const LOOPBACK = '127.0.0.1';
const MAX_START_MS = 600_000;
const MEMORY_SAMPLE_MS = 50;
const REPORTED_CHARACTERS = 2000;

/** The user's own settings must not point a benchmark at their data. */
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(KGSQL|NEO4J)_/.test(name)));

const running = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

/** What a piece of work took. */
export interface Cost {
  readonly milliseconds: number;
  /** Of heap and buffers, where the system tells. */
  readonly peakBytes?: number | undefined;
}

/** A process that the benchmark started, and that does not outlive it. */
export class Program {
  readonly #child: ChildProcess;
  readonly #closed: Promise<unknown>;
  #output = '';
  #errors = '';

  constructor(
    private readonly command: string,
    parameters: readonly string[],
    folder = PROJECT,
  ) {
    const child = spawn(command, parameters, { cwd: folder, env: ENVIRONMENT, stdio: ['ignore', 'pipe', 'pipe'] });
    const keepError = (text: unknown): void => {
      this.#errors = (this.#errors + text).slice(-REPORTED_CHARACTERS);
    };
    child.stdout.on('data', (text) => {
      this.#output += text;
    });
    child.stderr.on('data', keepError);
    running.add(child.on('error', keepError));
    this.#child = child;
    this.#closed = new Promise((resolve) => child.once('close', resolve)).then(() => running.delete(child));
  }

  /** Waits for a successful end, and gives the standard output. */
  async finished(): Promise<string> {
    await this.#closed;
    if (this.#child.exitCode !== 0) throw this.#failure();
    return this.#output;
  }

  /** Waits for a successful end. */
  async cost(): Promise<Cost> {
    const start = performance.now();
    const milliseconds = this.finished().then(() => performance.now() - start);
    const measured = await Promise.all([milliseconds, this.peakMemory()]);
    return { milliseconds: measured[0], peakBytes: measured[1] };
  }

  async listening(port: number): Promise<void> {
    const deadline = performance.now() + MAX_START_MS;
    while (!(await accepts(port))) {
      if (!running.has(this.#child) || performance.now() > deadline) throw this.#failure();
      await sleep(10);
    }
  }

  /** The most bytes of heap and buffers until the end, in all threads and without mapped files. Linux only. */
  async peakMemory(): Promise<number | undefined> {
    let peak = 0;
    while (running.has(this.#child)) {
      const status = await readFile(`/proc/${this.#child.pid}/status`, 'utf8').catch(() => '');
      peak = Math.max(peak, 1024 * Number(/RssAnon:\s*(\d+)/.exec(status)?.[1] ?? 0));
      await sleep(MEMORY_SAMPLE_MS);
    }
    return peak || undefined;
  }

  /** Gives a function that tells the milliseconds of CPU time since this call. */
  startCpuClock(): () => number {
    return startCpuClock(`/proc/${this.#child.pid}`);
  }

  /** Nothing that a server holds is wanted afterwards, and one that is stuck in a query heeds no other signal. */
  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#closed;
  }

  #failure(): Error {
    return new Error(`${this.command} failed: ${this.#errors}\n${this.#output.slice(-REPORTED_CHARACTERS)}`);
  }
}

export interface Listener {
  readonly url: string;
  readonly program: Program;
  stop(): Promise<void>;
}

/** Has a server launched on a free port, and waits until it takes connections. */
export async function listen(launch: (port: number) => Program): Promise<Listener> {
  const port = await freePort();
  const program = launch(port);
  await program.listening(port);
  return { url: `http://${LOOPBACK}:${port}`, program, stop: () => program.stop() };
}

/** Runs one of the benchmark's own files. */
export function startScript(script: URL, parameters: readonly string[]): Program {
  return new Program(process.execPath, ['--import', 'tsx', fileURLToPath(script), ...parameters]);
}

export async function isInstalled(command: string, ...parameters: string[]): Promise<boolean> {
  return promisify(execFile)(command, parameters).then(
    () => true,
    (error: NodeJS.ErrnoException) => error.code !== 'ENOENT',
  );
}

export async function freePort(): Promise<number> {
  const listener = createServer().listen(0, LOOPBACK);
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), 'close');
  return port;
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, LOOPBACK);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
