import { DEFAULT_GRAPH, type TermId } from '../../../core/terms/term-id.js';
import type { ConstantPattern, Estimate } from '../../source.js';
import { type OrderName, orderFor, prefixOf } from '../btree/orders.js';
import { treeOf, type View } from './view.js';

const SAMPLES = 48;
const MAX_REMEMBERED = 10_000;
/** Samples are taken again once the count has moved by this share. */
const DRIFT = 0.1;

/** Exact counts from the trees, and sampled numbers of distinct terms. */
export class Estimator {
  readonly #byPredicate = new Map<TermId | undefined, Estimate>();

  estimate(view: View, pattern: ConstantPattern): Estimate {
    const { subject, predicate, object, id, graph } = pattern;
    const order = orderFor(pattern);
    const inAllGraphs = treeOf(view, order).count(prefixOf(order, pattern));
    const inGraph = graph === undefined || graph === DEFAULT_GRAPH ? inAllGraphs : treeOf(view, 'graph').count([graph]);
    const statements = Math.min(inAllGraphs, inGraph);
    const isSampled = subject === undefined && object === undefined && id === undefined && statements > 0;
    if (isSampled) return { statements, distinct: this.#distinctTerms(view, predicate, inAllGraphs) };
    const distinctIn = (given: TermId | undefined): number => (given === undefined ? statements : 1);
    return {
      statements,
      distinct: { subject: distinctIn(subject), predicate: distinctIn(predicate), object: distinctIn(object) },
    };
  }

  #distinctTerms(view: View, predicate: TermId | undefined, statements: number): Estimate['distinct'] {
    const known = this.#byPredicate.get(predicate);
    if (known && Math.abs(known.statements - statements) <= statements * DRIFT) return known.distinct;
    const distinct =
      predicate === undefined
        ? { subject: sample(view, 'spo', []), predicate: sample(view, 'pso', []), object: sample(view, 'osp', []) }
        : { subject: sample(view, 'pso', [predicate]), predicate: 1, object: sample(view, 'pos', [predicate]) };
    if (this.#byPredicate.size >= MAX_REMEMBERED) this.#byPredicate.clear();
    this.#byPredicate.set(predicate, { statements, distinct });
    return distinct;
  }
}

/** How many different values follow the prefix: a row in a run of n equal values stands for 1/n of a value. */
function sample(view: View, order: OrderName, prefix: readonly TermId[]): number {
  const tree = treeOf(view, order);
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
