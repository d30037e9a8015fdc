import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { AdmissionControl } from '../http/admission-control.js';
import type { Exchange } from '../http/exchange.js';
import { send } from '../http/respond.js';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

let processRegistry: Registry | undefined;

export type MetricValues = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** Adds up the metrics of several workers. */
export interface SharedMetrics {
  /** Takes the function that gives this worker's. */
  contribute(collect: () => Promise<MetricValues>): void;
  /** Those of all, in Prometheus's format. */
  scrape(): Promise<string>;
}

/** What `/metrics` reports. */
export class Metrics {
  readonly #registry = new Registry();

  readonly requests = new Counter({
    name: 'kgsql_requests_total',
    help: 'Requests that have ended.',
    labelNames: ['route', 'status'],
    registers: [this.#registry],
  });

  readonly durations = new Histogram({
    name: 'kgsql_request_duration_seconds',
    help: 'The time from the arrival of a request to the end of its answer. Subscriptions and WebSockets are left out.',
    labelNames: ['route'],
    buckets: SECONDS,
    registers: [this.#registry],
  });

  readonly errors = new Counter({
    name: 'kgsql_errors_total',
    help: 'Requests that met an error, by its code.',
    labelNames: ['code'],
    registers: [this.#registry],
  });

  constructor(
    admission: AdmissionControl,
    private readonly shared?: SharedMetrics,
  ) {
    shared?.contribute(() => this.#withProcess().getMetricsAsJSON());
    this.#gauge('kgsql_requests_in_progress', 'Requests in progress.', () => admission.requests);
    this.#gauge('kgsql_subscriptions_open', 'Open subscriptions.', () => admission.subscriptions);
    this.#gauge('kgsql_websockets_open', 'Open WebSockets.', () => admission.sockets);
  }

  async serve({ response }: Exchange): Promise<void> {
    send(response, 200, 'text/plain; version=0.0.4', await (this.shared?.scrape() ?? this.#withProcess().metrics()));
  }

  #withProcess(): Registry {
    // Node's own metrics keep timers running, so they start only at the first scrape.
    if (!processRegistry) {
      processRegistry = new Registry();
      collectDefaultMetrics({ register: processRegistry });
    }
    return Registry.merge([this.#registry, processRegistry]);
  }

  #gauge(name: string, help: string, read: () => number): void {
    const gauge: Gauge = new Gauge({ name, help, registers: [this.#registry], collect: () => gauge.set(read()) });
  }
}
