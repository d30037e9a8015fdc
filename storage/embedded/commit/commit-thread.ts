import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { Term } from '../../../core/terms/term.js';
import { encoded, type Page } from '../btree/page.js';
import type { Database } from '../database.js';
import type { State } from '../read/version.js';
import type { CommitTail } from './commit-entries.js';
import { startGatedWorker } from './exit-gate.js';
import type { TermList, TermListener } from './pending-state.js';

export interface CommitWorkerData {
  readonly folder: string;
  readonly before: State;
}

export type CommitMessage =
  | { readonly kind: 'terms'; readonly terms: readonly Term[] }
  | { readonly kind: 'pages'; readonly pages: readonly (Uint8Array | undefined)[] }
  | { readonly kind: 'end'; readonly tail: CommitTail }
  | { readonly kind: 'begin' | 'stop' };

interface RunningWorker {
  readonly worker: Worker;
  readonly written: Promise<unknown[]>;
  readonly exited: Promise<unknown>;
}

/** A commit heavier than this goes to a worker. Weight estimates work: one character of a term weighs 1. */
const MAX_WEIGHT = 2 ** 20;
const TERM_WEIGHT = 100;
const PAGE_WEIGHT = 200;
const PAGES_PER_MESSAGE = 512;
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: scaledToMemory(48) };

/**
 * Writes one large commit in a worker, since building an LMDB batch would block the event loop. The worker starts only
 * once there are many new terms, and indexes them while the main thread is still building the trees.
 */
export class CommitThread implements TermListener {
  #running: RunningWorker | undefined;
  #terms = 0;
  #unsent: Term[] = [];
  #unsentWeight = 0;

  constructor(
    private readonly database: Database,
    private readonly before: State,
  ) {}

  addTerm(term: Term): void {
    this.#terms++;
    this.#unsent.push(term);
    this.#unsentWeight += TERM_WEIGHT + term.length;
    if (this.#unsentWeight > MAX_WEIGHT) this.#sendTerms();
  }

  expectNoMoreTerms(): void {
    if (!this.#running || !this.database.isAtPath()) return;
    this.#sendTerms();
    this.#send({ kind: 'begin' });
  }

  /** `terms` is all the commit's new terms. Those that `addTerm` has already seen come first, and are skipped. */
  async addRemainingTerms(terms: TermList): Promise<void> {
    while (this.#terms < terms.count) {
      this.addTerm(terms.at(this.#terms));
      if (this.#unsent.length === 0) await nextTurn();
    }
  }

  /** Whether the commit is large. The worker opens the store by its path, so it cannot write one that has been moved. */
  shouldWrite(pages: number): boolean {
    const isLarge = this.#running !== undefined || this.#unsentWeight + pages * PAGE_WEIGHT > MAX_WEIGHT;
    return isLarge && this.database.isAtPath();
  }

  async write(pages: readonly (Page | Buffer | undefined)[], tail: CommitTail): Promise<void> {
    this.#sendTerms();
    for (let start = 0; start < pages.length; start += PAGES_PER_MESSAGE) {
      this.#send({
        kind: 'pages',
        pages: pages.slice(start, start + PAGES_PER_MESSAGE).map((page) => page && encoded(page)),
      });
      await nextTurn();
    }
    const [isWritten] = await this.#send({ kind: 'end', tail }).written;
    if (!isWritten) throw new Error('another writer has changed it');
  }

  /** Gives up a commit that has not been written, and waits until the worker has closed the store. */
  async stop(): Promise<void> {
    if (this.#running) await this.#send({ kind: 'stop' }).exited;
  }

  #sendTerms(): void {
    this.#send({ kind: 'terms', terms: this.#unsent });
    this.#unsent = [];
    this.#unsentWeight = 0;
  }

  #send(message: CommitMessage): RunningWorker {
    this.#running ??= start({ folder: this.database.path, before: this.before });
    this.#running.worker.postMessage(message);
    return this.#running;
  }
}

function start(workerData: CommitWorkerData): RunningWorker {
  const stop: CommitMessage = { kind: 'stop' };
  const options = { workerData, resourceLimits: RESOURCE_LIMITS };
  const worker: Worker = startGatedWorker(new URL('commit-worker.js', import.meta.url), options, () =>
    worker.postMessage(stop),
  );
  const written = once(worker, 'message');
  // `write` reports a failure that comes before the commit. One that comes after it does not matter.
  written.catch(() => {});
  worker.on('error', () => {});
  return { worker, written, exited: new Promise((resolve) => worker.once('exit', resolve)) };
}
