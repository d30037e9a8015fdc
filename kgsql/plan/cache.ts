import { LRUCache } from 'lru-cache';
import { scaledToMemory } from '../../core/runtime/memory.js';
import type { Algebra, Pattern } from '../algebra/algebra.js';
import type { Statistics } from './cost/statistics.js';
import type { Plan } from './operators/operators.js';

const MAX_SHAPES = 1024;
const MAX_PLANS_PER_SHAPE = 8;
/** A plan is about as large as its key, so sizes are counted in characters of keys. */
const MAX_KEY_LENGTH = 2 ** 15;
const MAX_TOTAL_SIZE = scaledToMemory(2 ** 22);

/** What is known of one shape of query. */
export interface PreparedQuery {
  /** After the rewriting passes. */
  readonly algebra: Algebra;
  /** Those of the algebra, whose estimates tell which plan suits a request. */
  readonly patterns: readonly Pattern[];
  /** Whether it takes a slice of rows that are in no order, so that the plan decides which rows are in the slice. */
  readonly hasUnorderedSlice: boolean;
  /** Whether it sends a query to another system, which a second attempt would send again. */
  readonly asksElsewhere: boolean;
  /** The newest first. A rare value and a common one want different plans, and should not evict each other's. */
  readonly plans: readonly { readonly plan: Plan; readonly statistics: Statistics }[];
}

/** The plans of the shapes that were used last. Nothing in it is ever out of date: `Planner` says why. */
export class PlanCache {
  readonly #queries = new LRUCache<string, PreparedQuery>({
    max: MAX_SHAPES,
    maxSize: MAX_TOTAL_SIZE,
    sizeCalculation: ({ plans }, key) => key.length * (1 + plans.length),
  });

  get(key: string): PreparedQuery | undefined {
    return this.#queries.get(key);
  }

  add(key: string, query: PreparedQuery, plan: Plan, statistics: Statistics): void {
    if (key.length > MAX_KEY_LENGTH) return;
    this.#queries.set(key, { ...query, plans: [{ plan, statistics }, ...query.plans].slice(0, MAX_PLANS_PER_SHAPE) });
  }
}
