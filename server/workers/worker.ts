import cluster from 'node:cluster';
import { WORKER_COUNT } from '../../core/runtime/memory.js';
import type { SharedCounts } from '../http/admission-control.js';
import type { MetricValues, SharedMetrics } from '../monitoring/metrics.js';
import {
  type Listening,
  Questions,
  SCOREBOARD_DESCRIPTOR,
  type ToSupervisor,
  type ToWorker,
  WORKER_VARIABLE,
} from './protocol.js';
import { Scoreboard } from './scoreboard.js';

/** A worker's side of its channel to the supervisor. */
export class SupervisorLink implements SharedMetrics {
  readonly counts: SharedCounts;
  /** Settles when the supervisor asks this worker to finish. */
  readonly stopRequested: Promise<void>;
  readonly #scrapes = new Questions<string>();
  #collect = async (): Promise<MetricValues> => [];

  private constructor(worker: number) {
    this.counts = new Scoreboard(SCOREBOARD_DESCRIPTOR, WORKER_COUNT).countsOf(worker);
    this.stopRequested = new Promise((resolve) => {
      process.on('message', async (message: ToWorker) => {
        if (message.kind === 'stop') resolve();
        if (message.kind === 'scraped') this.#scrapes.answer(message.id, message.text);
        if (message.kind === 'collect') send({ kind: 'report', id: message.id, values: await this.#collect() });
      });
    });
  }

  /** There is one only in a process that a supervisor started. Others, such as PM2, make cluster workers too. */
  static open(): SupervisorLink | undefined {
    const worker = process.env[WORKER_VARIABLE];
    return cluster.isWorker && worker ? new SupervisorLink(Number(worker)) : undefined;
  }

  announce(listening: Listening): void {
    send({ kind: 'listening', ...listening });
  }

  contribute(collect: () => Promise<MetricValues>): void {
    this.#collect = collect;
  }

  scrape(): Promise<string> {
    return this.#scrapes.ask((id) => send({ kind: 'scrape', id }));
  }

  /** The channel would keep the process alive. */
  close(): void {
    cluster.worker?.disconnect();
  }
}

/** Sending fails only once the channel has closed, and then this process is ending. */
function send(message: ToSupervisor): void {
  cluster.worker?.send(message, () => {});
}
