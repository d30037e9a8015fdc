import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { scaledToMemory } from '../../../core/runtime/memory.js';
import type { Term } from '../../../core/terms/term.js';
import { encoded, type Page } from '../btree/page.js';
import type { Database } from '../database.js';
import type { State } from '../read/view.js';
import type { Ending } from './commit-entries.js';
import { startGatedWorker } from './exit-gate.js';
import type { TermListener } from './pending-state.js';

export interface CommitSetting {
  readonly folder: string;
  readonly before: State;
}

export type CommitMessage =
  | { readonly kind: 'terms'; readonly terms: readonly Term[] }
  | { readonly kind: 'pages'; readonly pages: readonly (Uint8Array | undefined)[] }
  | { readonly kind: 'end'; readonly ending: Ending }
  | { readonly kind: 'begin' | 'stop' };

interface Running {
  readonly worker: Worker;
  readonly written: Promise<unknown[]>;
  readonly exited: Promise<unknown>;
}

/** The most work that a commit does on the event loop, counted in characters of text. */
const MAX_WEIGHT = 2 ** 20;
const TERM_WEIGHT = 100;
const PAGE_WEIGHT = 200;
const PAGES_PER_MESSAGE = 512;
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: scaledToMemory(48) };

/**
 * Makes and writes the entries of one large commit in a worker, as an LMDB batch cannot pause. The worker starts once
 * there are many terms, and indexes and stores them while the write is still building its trees.
 */
export class CommitThread implements TermListener {
  #running: Running | undefined;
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

  /** Takes all the commit's terms, which start with those that were added already. */
  async addRest(terms: readonly Term[]): Promise<void> {
    while (this.#terms < terms.length) {
      this.addTerm(terms[this.#terms]);
      if (this.#unsent.length === 0) await nextTurn();
    }
  }

  /** The worker opens the store anew, so it is of no use for one that has been moved. */
  isOfUse(pages: number): boolean {
    const isLarge = this.#running !== undefined || this.#unsentWeight + pages * PAGE_WEIGHT > MAX_WEIGHT;
    return isLarge && this.database.isAtPath();
  }

  async write(pages: readonly (Page | Buffer | undefined)[], ending: Ending): Promise<void> {
    this.#sendTerms();
    for (let start = 0; start < pages.length; start += PAGES_PER_MESSAGE) {
      this.#send({
        kind: 'pages',
        pages: pages.slice(start, start + PAGES_PER_MESSAGE).map((page) => page && encoded(page)),
      });
      await nextTurn();
    }
    const [isWritten] = await this.#send({ kind: 'end', ending }).written;
    if (!isWritten) throw new Error('another writer has changed it');
  }

  /** Drops whatever is not committed, and waits until the worker has let go of the store. */
  async stop(): Promise<void> {
    if (this.#running) await this.#send({ kind: 'stop' }).exited;
  }

  #sendTerms(): void {
    this.#send({ kind: 'terms', terms: this.#unsent });
    this.#unsent = [];
    this.#unsentWeight = 0;
  }

  #send(message: CommitMessage): Running {
    this.#running ??= start({ folder: this.database.path, before: this.before });
    this.#running.worker.postMessage(message);
    return this.#running;
  }
}

function start(workerData: CommitSetting): Running {
  const stop: CommitMessage = { kind: 'stop' };
  const options = { workerData, resourceLimits: RESOURCE_LIMITS };
  const worker: Worker = startGatedWorker(new URL('commit-worker.js', import.meta.url), options, () =>
    worker.postMessage(stop),
  );
  const written = once(worker, 'message');
  // An early failure waits for `write` to report it, and one after the commit is of no account.
  written.catch(() => {});
  worker.on('error', () => {});
  return { worker, written, exited: new Promise((resolve) => worker.once('exit', resolve)) };
}
