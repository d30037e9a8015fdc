import { AggregatorRegistry, Counter, Gauge, Registry } from 'prom-client';
import type { MetricValues } from '../monitoring/metrics.js';

/** Adds up the workers' metrics. What a dead worker last reported stays in the counters, so that none goes down. */
export class CombinedMetrics {
  readonly #own = new Registry();
  readonly #latest = new Map<object, MetricValues>();
  #ofDead: MetricValues = [];

  readonly workers = new Gauge({ name: 'kgsql_workers', help: 'Workers that are listening.', registers: [this.#own] });
  readonly deaths = new Counter({
    name: 'kgsql_worker_deaths_total',
    help: 'Workers that ended without being asked to.',
    registers: [this.#own],
  });

  record(worker: object, values: MetricValues): void {
    this.#latest.set(worker, values);
  }

  retire(worker: object): void {
    const counted = (this.#latest.get(worker) ?? []).filter(({ type }) => String(type) !== 'gauge');
    this.#latest.delete(worker);
    this.#ofDead = AggregatorRegistry.aggregate([this.#ofDead, counted]).getMetricsAsArray() as MetricValues;
  }

  text(): Promise<string> {
    return Registry.merge([
      this.#own,
      AggregatorRegistry.aggregate([...this.#latest.values(), this.#ofDead]),
    ]).metrics();
  }
}
