import { LRUCache } from 'lru-cache';
import type { Selector } from '../../../core/terms/statement.js';
import type { Estimate } from '../../source.js';
import type { Runner } from '../connection/runner.js';
import { keyOf } from '../keys.js';
import { MAX_COUNTED, type Measure, measure } from './measures.js';
import { keysOf } from './selectors.js';

/** With this many statements to an object, the objects are classes or the like, and each is worth its own count. */
const CROWDED = 64;
const TYPICAL_PREDICATES = 32;
/** Writes by other processes are noticed after this long. */
const LIFETIME_MS = 300_000;
/** A measure outlasts this many changes, and as many again as half its statements. */
const MIN_CHANGES = 100;

/** Estimates from cached measures of predicates, so that a query with new constants seldom asks for any. */
export class Statistics {
  readonly #measures = new LRUCache<string, Measure & { readonly staleAt: number }>({
    maxSize: 200_000,
    sizeCalculation: ({ hubs }) => 10 + hubs.size,
    ttl: LIFETIME_MS,
  });
  #changes = 0;

  noteChanges(statements: number): void {
    this.#changes += statements;
  }

  async estimate(runner: Runner, patterns: readonly Selector[]): Promise<Estimate[]> {
    // A look-up is small whatever its predicate, and should not wait for a count.
    const broad = patterns.map(({ subject, predicate, id }) => (subject || id ? {} : { predicate }));
    const measures = await this.#measure(runner, broad);
    const narrow = patterns.map((pattern, position) => worthCounting(pattern, measures[position]));
    const counts = await this.#measure(
      runner,
      narrow.map((selector, position) => selector ?? broad[position]),
    );
    return patterns.map((pattern, position) =>
      estimateOf(
        pattern,
        narrow[position] ? counts[position].statements : sizeOf(pattern, measures[position]),
        measures[position],
      ),
    );
  }

  async #measure(runner: Runner, selectors: readonly Selector[]): Promise<Measure[]> {
    const names = selectors.map((selector) => JSON.stringify(keysOf(selector)));
    const measures = new Map<string, Measure>();
    const missing = new Map<string, Selector>();
    for (const [position, name] of names.entries()) {
      const cached = this.#measures.get(name);
      if (cached && this.#changes < cached.staleAt) measures.set(name, cached);
      else missing.set(name, selectors[position]);
    }
    const fresh = await measure(runner, [...missing.values()]);
    for (const [position, name] of [...missing.keys()].entries()) {
      const staleAt = this.#changes + MIN_CHANGES + fresh[position].statements / 2;
      measures.set(name, fresh[position]);
      this.#measures.set(name, { ...fresh[position], staleAt });
    }
    return names.map((name) => measures.get(name) as Measure);
  }
}

/** A graph, or a class that the measure of its predicate may have stopped short of. */
function worthCounting({ subject, predicate, object, graph, id }: Selector, measured: Measure): Selector | undefined {
  if (subject || id) return undefined;
  if (!object) return graph ? { predicate, graph } : undefined;
  return measured.statements === MAX_COUNTED && measured.perObject >= CROWDED ? { predicate, object } : undefined;
}

function sizeOf({ subject, object, id }: Selector, { statements, perSubject, perObject, hubs }: Measure): number {
  if (id || (subject && object)) return 1;
  if (subject) return Math.min(statements, perSubject);
  return object ? (hubs.get(keyOf(object)) ?? Math.min(statements, perObject, ...hubs.values())) : statements;
}

function estimateOf(
  { subject, predicate, object }: Selector,
  size: number,
  { perSubject, perObject }: Measure,
): Estimate {
  const statements = Math.max(1, size);
  const distinct = {
    subject: subject ? 1 : Math.max(1, object ? statements : statements / perSubject),
    predicate: predicate ? 1 : Math.min(statements, TYPICAL_PREDICATES),
    object: object ? 1 : Math.max(1, subject ? statements : statements / perObject),
  };
  return { statements, distinct };
}
