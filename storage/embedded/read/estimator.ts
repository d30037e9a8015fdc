import { DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate } from '../../source.js';
import { type OrderName, orderFor, prefixOf } from '../btree/orders.js';
import { type StatementTrees, treeOf } from './version.js';

const SAMPLES = 48;
const MAX_CACHED = 10_000;
/** Samples are taken again once the count has moved by this fraction. */
const DRIFT = 0.1;

/** Exact counts from the trees, and sampled numbers of distinct terms. */
export class Estimator {
  readonly #byPredicate = new Map<TermId | undefined, Estimate>();

  estimate(trees: StatementTrees, pattern: ConstantPattern): Estimate {
    const { subject, predicate, object, id, graph } = pattern;
    const order = orderFor(pattern);
    const inAllGraphs = treeOf(trees, order).count(prefixOf(order, pattern));
    const inGraph =
      graph === undefined || graph === DEFAULT_GRAPH ? inAllGraphs : treeOf(trees, 'graph').count([graph]);
    const statements = Math.min(inAllGraphs, inGraph);
    const isSampled = subject === undefined && object === undefined && id === undefined && statements > 0;
    if (isSampled) return { statements, distinct: this.#distinctTerms(trees, predicate, inAllGraphs) };
    const distinctIn = (given: TermId | undefined): number => (given === undefined ? statements : 1);
    return {
      statements,
      distinct: { subject: distinctIn(subject), predicate: distinctIn(predicate), object: distinctIn(object) },
    };
  }

  #distinctTerms(trees: StatementTrees, predicate: TermId | undefined, statements: number): Estimate['distinct'] {
    const known = this.#byPredicate.get(predicate);
    if (known && Math.abs(known.statements - statements) <= statements * DRIFT) return known.distinct;
    const distinct =
      predicate === undefined
        ? {
            subject: sample(trees, 'spo', []),
            predicate: sample(trees, 'pso', []),
            object: sample(trees, 'osp', []),
          }
        : { subject: sample(trees, 'pso', [predicate]), predicate: 1, object: sample(trees, 'pos', [predicate]) };
    if (this.#byPredicate.size >= MAX_CACHED) this.#byPredicate.clear();
    this.#byPredicate.set(predicate, { statements, distinct });
    return distinct;
  }
}

/** How many different values follow the prefix: a row in a run of n equal values stands for 1/n of a value. */
function sample(trees: StatementTrees, order: OrderName, prefix: readonly TermId[]): number {
  const tree = treeOf(trees, order);
  const first = tree.rank(prefix);
  const count = tree.count(prefix);
  const samples = Math.min(SAMPLES, count);
  let values = 0;
  for (let index = 0; index < samples; index++) {
    const row = tree.rowAt(first + Math.floor(((index + 0.5) * count) / samples));
    values += 1 / tree.count([...prefix, row[prefix.length]]);
  }
  return Math.max(1, Math.round((values * count) / samples));
}
