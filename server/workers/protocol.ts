import type { MetricValues } from '../monitoring/metrics.js';

/** Tells a process that it is a worker, and which, from 0. */
export const WORKER_VARIABLE = 'KGSQL_INTERNAL_WORKER';
/** A worker inherits the scoreboard after its standard streams and its channel to the supervisor. */
export const SCOREBOARD_DESCRIPTOR = 4;

/** Where the service listens, and on which kind of store. */
export interface Listening {
  readonly url: string;
  readonly store: string;
}

export type ToSupervisor =
  | ({ readonly kind: 'listening' } & Listening)
  /** Asks for the metrics of all workers. */
  | { readonly kind: 'scrape'; readonly id: number }
  | { readonly kind: 'report'; readonly id: number; readonly values: MetricValues };

export type ToWorker =
  | { readonly kind: 'stop' }
  /** Asks for a report of the worker's own metrics. */
  | { readonly kind: 'collect'; readonly id: number }
  | { readonly kind: 'scraped'; readonly id: number; readonly text: string };

/** Pairs questions with their answers, by number. */
export class Questions<Answer> {
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #asked = 0;

  ask(send: (id: number) => void): Promise<Answer> {
    return new Promise((resolve) => {
      this.#waiting.set(++this.#asked, resolve);
      send(this.#asked);
    });
  }

  answer(id: number, answer: Answer): void {
    this.#waiting.get(id)?.(answer);
    this.#waiting.delete(id);
  }
}
