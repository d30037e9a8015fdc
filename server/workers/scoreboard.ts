import { mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import type { SharedCounts, SharedLimit } from '../http/admission-control.js';

const COLUMNS: readonly SharedLimit[] = ['maxRequests', 'maxSubscriptions'];
const CELL_BYTES = Uint32Array.BYTES_PER_ELEMENT;

/**
 * How many requests and subscriptions each worker has, in a small file that all hold open. Node's processes cannot
 * share memory, and a file is read in microseconds, where asking the supervisor would delay each request.
 */
export class Scoreboard {
  constructor(
    readonly descriptor: number,
    private readonly workers: number,
  ) {}

  /** The file has no name, so nothing is left behind however the service ends. */
  static create(workers: number): Scoreboard {
    try {
      const folder = mkdtempSync(join(tmpdir(), 'kgsql-'));
      const scoreboard = new Scoreboard(openSync(join(folder, 'scoreboard'), 'w+'), workers);
      rmSync(folder, { recursive: true });
      for (let worker = 0; worker < workers; worker++) scoreboard.clear(worker);
      return scoreboard;
    } catch (error) {
      throw badInput(`--workers needs a temporary file (${messageOf(error)}). TMPDIR names the folder for it.`);
    }
  }

  countsOf(worker: number): SharedCounts {
    const cells = new Uint32Array(this.workers);
    return {
      publish: (limit, count) => this.#write(worker, limit, count),
      total: (limit) => {
        readSync(this.descriptor, cells, 0, cells.byteLength, this.#positionOf(0, limit));
        return cells.reduce((sum, count) => sum + count, 0);
      },
    };
  }

  /** Frees the places of a worker that has ended. */
  clear(worker: number): void {
    for (const limit of COLUMNS) this.#write(worker, limit, 0);
  }

  #write(worker: number, limit: SharedLimit, count: number): void {
    writeSync(this.descriptor, Uint32Array.of(count), 0, CELL_BYTES, this.#positionOf(worker, limit));
  }

  #positionOf(worker: number, limit: SharedLimit): number {
    return CELL_BYTES * (COLUMNS.indexOf(limit) * this.workers + worker);
  }
}
