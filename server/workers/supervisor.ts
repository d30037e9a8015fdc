// `kgsql serve --workers N`, from end to end.
//
// The process that the user started becomes the supervisor. It opens no store and serves no request: it runs the same
// command line in N workers, and Node's cluster module deals new connections out to them in turn. Each worker is a whole
// service, and they share the store as any processes do. Four things make them one service:
//
// - Each sizes its memory for an Nth of the machine (`core/runtime/memory.ts`).
// - The limits on requests and subscriptions count those of all, through the `Scoreboard`.
// - A worker that is asked for `/metrics` has the supervisor add up those of all.
// - Their logs pass through the supervisor, so that the lines of two never mix.
//
// A worker ends as soon as its channel to the supervisor closes, so none outlives it.

import cluster, { type Worker } from 'node:cluster';
import { extname } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { DestinationStream, Logger } from 'pino';
import { badInput } from '../../core/runtime/errors.js';
import { WORKER_COUNT_VARIABLE } from '../../core/runtime/memory.js';
import { CombinedMetrics } from './combined-metrics.js';
import { type Listening, Questions, type ToSupervisor, type ToWorker, WORKER_VARIABLE } from './protocol.js';
import { Scoreboard } from './scoreboard.js';

/** A replacement that cannot start, as when the store is away, is tried again after a wait that doubles. */
const RETRY_MS = { first: 500, longest: 10_000 };
/** A worker that takes longer is stuck, and its last report stands in. */
const REPORT_TIMEOUT_MS = 2000;

export interface SupervisorOptions {
  readonly workers: number;
  readonly logger: Logger;
  /** Takes the workers' log lines. Without it they write to this process's standard output themselves. */
  readonly log: DestinationStream | undefined;
}

interface Ending {
  readonly code: number | null;
  readonly signal: string | null;
}

interface Child {
  readonly worker: Worker;
  /** Gives nothing if the worker ends first. */
  readonly listening: Promise<Listening | undefined>;
  readonly ended: Promise<Ending>;
}

export class Supervisor {
  readonly #scoreboard: Scoreboard;
  readonly #metrics = new CombinedMetrics();
  readonly #reports = new Questions<void>();
  readonly #children = new Set<Child>();
  readonly #serving = new Set<Worker>();
  readonly #stopping = new AbortController();

  constructor(private readonly options: SupervisorOptions) {
    if (!cluster.isPrimary) throw badInput('--workers cannot be used under a process manager in cluster mode.');
    this.#scoreboard = Scoreboard.create(options.workers);
    cluster.setupPrimary({
      exec: fileURLToPath(new URL(`../cli${extname(import.meta.url)}`, import.meta.url)),
      stdio: ['ignore', options.log ? 'pipe' : 'inherit', 'inherit', 'ipc', this.#scoreboard.descriptor],
      serialization: 'advanced',
    });
  }

  /**
   * Resolves when all workers listen. If one cannot start, it has said why on standard error, and this gives nothing.
   * The first starts alone, so that it alone sets up a new store or reports a bad flag.
   */
  async start(): Promise<Listening | undefined> {
    const children = [this.#fork(0)];
    const listening = await children[0].listening;
    if (listening) for (let number = 1; number < this.options.workers; number++) children.push(this.#fork(number));
    for (const child of children) {
      if (await child.listening) continue;
      const { signal } = await child.ended;
      await this.stop();
      if (signal)
        throw badInput(
          `A worker was ended by ${signal} as it started. There may be too little memory for ${this.options.workers}.`,
        );
      return undefined;
    }
    for (const [number, child] of children.entries()) void this.#keepAlive(number, child);
    return listening;
  }

  /** Has each worker finish its requests, and tells whether all did. */
  async stop(): Promise<boolean> {
    this.#stopping.abort();
    const endings = Array.from(this.#children, async ({ worker, ended }) => {
      const isServing = this.#serving.has(worker);
      if (isServing) send(worker, { kind: 'stop' });
      else worker.process.kill('SIGKILL');
      return (await ended).code === 0 || !isServing;
    });
    return (await Promise.all(endings)).every(Boolean);
  }

  async #keepAlive(number: number, first: Child): Promise<void> {
    const { logger } = this.options;
    const { signal } = this.#stopping;
    for (let child = first, waitMs = 0; ; child = this.#fork(number)) {
      const [listening, ending] = [await child.listening, await child.ended];
      if (signal.aborted) return;
      this.#metrics.deaths.inc();
      logger.error({ worker: child.worker.process.pid, ...ending }, 'a worker ended, and is being replaced');
      waitMs = listening ? 0 : Math.min(RETRY_MS.longest, 2 * waitMs || RETRY_MS.first);
      await sleep(waitMs, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
    }
  }

  #fork(number: number): Child {
    const { workers, log, logger } = this.options;
    const worker = cluster.fork({ [WORKER_VARIABLE]: number, [WORKER_COUNT_VARIABLE]: workers });
    const { stdout } = worker.process;
    if (stdout) createInterface(stdout).on('line', (line) => log?.write(`${line}\n`));
    worker.on('error', (error) => logger.warn({ err: error }, 'could not reach a worker'));

    const ended = new Promise<Ending>((resolve) => {
      worker.process.once('close', (code, signal) => {
        this.#children.delete(child);
        this.#serving.delete(worker);
        this.#scoreboard.clear(number);
        this.#metrics.retire(worker);
        resolve({ code, signal });
      });
    });
    const listening = new Promise<Listening | undefined>((resolve) => {
      void ended.then(() => resolve(undefined));
      worker.on('message', async (message: ToSupervisor) => {
        if (message.kind === 'listening') {
          this.#serving.add(worker);
          resolve({ url: message.url, store: message.store });
        } else if (message.kind === 'report') {
          this.#metrics.record(worker, message.values);
          this.#reports.answer(message.id);
        } else send(worker, { kind: 'scraped', id: message.id, text: await this.#scrape() });
      });
    });
    const child = { worker, listening, ended };
    this.#children.add(child);
    return child;
  }

  async #scrape(): Promise<string> {
    const reports = Array.from(this.#serving, (worker) =>
      this.#reports.ask((id) => {
        send(worker, { kind: 'collect', id });
        setTimeout(() => this.#reports.answer(id), REPORT_TIMEOUT_MS).unref();
      }),
    );
    await Promise.all(reports);
    this.#metrics.workers.set(this.#serving.size);
    return this.#metrics.text();
  }
}

/** Sending fails only to a worker that has ended, which is noticed anyway. */
function send(worker: Worker, message: ToWorker): void {
  worker.send(message, () => {});
}
