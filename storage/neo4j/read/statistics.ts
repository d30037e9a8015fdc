import { LRUCache } from 'lru-cache';
import type { Selector } from '../../../core/terms/statement.js';
import type { Estimate } from '../../source.js';
import type { Runner } from '../connection/runner.js';
import { keyOf } from '../keys.js';
import { type Counts, fetchCounts, MAX_COUNTED } from './counts.js';
import { keysOf } from './selectors.js';

/** A predicate with this many statements per object is like `rdf:type`, and each object is worth a count of its own. */
const MIN_CLASS_SIZE = 64;
const TYPICAL_PREDICATES = 32;
/** Writes by other processes are noticed after this long. */
const TTL_MS = 300_000;
/** Cached counts go stale after this many changed statements, plus half as many as they counted. */
const MIN_CHANGES = 100;

/** Estimates from cached counts of predicates, so that a query with new constants seldom asks for any. */
export class Statistics {
  readonly #cache = new LRUCache<string, Counts & { readonly staleAt: number }>({
    maxSize: 200_000,
    sizeCalculation: ({ commonObjects }) => 10 + commonObjects.size,
    ttl: TTL_MS,
  });
  #changes = 0;

  noteChanges(statements: number): void {
    this.#changes += statements;
  }

  async estimate(runner: Runner, patterns: readonly Selector[]): Promise<Estimate[]> {
    // A pattern with a known subject or id has few matches whatever its predicate, so it need not wait for a count.
    const broad = patterns.map(({ subject, predicate, id }) => (subject || id ? {} : { predicate }));
    const broadCounts = await this.#cachedCounts(runner, broad);
    const narrow = patterns.map((pattern, position) => worthCounting(pattern, broadCounts[position]));
    const narrowCounts = await this.#cachedCounts(
      runner,
      narrow.map((selector, position) => selector ?? broad[position]),
    );
    return patterns.map((pattern, position) =>
      estimateOf(
        pattern,
        narrow[position] ? narrowCounts[position].statements : sizeOf(pattern, broadCounts[position]),
        broadCounts[position],
      ),
    );
  }

  async #cachedCounts(runner: Runner, selectors: readonly Selector[]): Promise<Counts[]> {
    const names = selectors.map((selector) => JSON.stringify(keysOf(selector)));
    const found = new Map<string, Counts>();
    const missing = new Map<string, Selector>();
    for (const [position, name] of names.entries()) {
      const cached = this.#cache.get(name);
      if (cached && this.#changes < cached.staleAt) found.set(name, cached);
      else missing.set(name, selectors[position]);
    }
    const fresh = await fetchCounts(runner, [...missing.values()]);
    for (const [position, name] of [...missing.keys()].entries()) {
      const staleAt = this.#changes + MIN_CHANGES + fresh[position].statements / 2;
      found.set(name, fresh[position]);
      this.#cache.set(name, { ...fresh[position], staleAt });
    }
    return names.map((name) => found.get(name) as Counts);
  }
}

/** What needs a count of its own: a graph, or a class that the capped count of its predicate may not have reached. */
function worthCounting({ subject, predicate, object, graph, id }: Selector, counts: Counts): Selector | undefined {
  if (subject || id) return undefined;
  if (!object) return graph ? { predicate, graph } : undefined;
  return counts.statements === MAX_COUNTED && counts.perObject >= MIN_CLASS_SIZE ? { predicate, object } : undefined;
}

function sizeOf(
  { subject, object, id }: Selector,
  { statements, perSubject, perObject, commonObjects }: Counts,
): number {
  if (id || (subject && object)) return 1;
  if (subject) return Math.min(statements, perSubject);
  return object
    ? (commonObjects.get(keyOf(object)) ?? Math.min(statements, perObject, ...commonObjects.values()))
    : statements;
}

function estimateOf(
  { subject, predicate, object }: Selector,
  size: number,
  { perSubject, perObject }: Counts,
): Estimate {
  const statements = Math.max(1, size);
  const distinct = {
    subject: subject ? 1 : Math.max(1, object ? statements : statements / perSubject),
    predicate: predicate ? 1 : Math.min(statements, TYPICAL_PREDICATES),
    object: object ? 1 : Math.max(1, subject ? statements : statements / perObject),
  };
  return { statements, distinct };
}
