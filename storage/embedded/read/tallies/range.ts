import { SLOTS, type Slot } from '../../../../core/terms/statement.js';
import { DEFAULT_GRAPH, type TermId } from '../../../../core/terms/term-id.js';
import type { Probe } from '../../../source.js';
import { ORDERS, type OrderName } from '../../btree/orders.js';
import { NO_PAGE } from '../../btree/page.js';
import { type StatementTrees, treeOf } from '../version.js';
import { type CountingRule, TRIPLE_WIDTH } from './counter.js';

const TRIPLE_ORDERS = ['pso', 'pos', 'spo', 'osp'] as const;

/** The statements that start with a prefix in one order, to be counted by the slot that comes next. */
export interface TallyRange extends CountingRule {
  readonly order: OrderName;
  readonly prefix: readonly TermId[];
  /** The slot that the probe wants, or gives a column for. Without one, it asks only for the total. */
  readonly key: Slot | undefined;
}

/** The range whose tally answers the probe, if there is one. */
export function rangeFor(trees: StatementTrees, { given, wanted, graphs, distinct }: Probe): TallyRange | undefined {
  const constants = SLOTS.filter((slot) => typeof given[slot] === 'number');
  const [key, ...otherKeys] = SLOTS.filter((slot) => typeof given[slot] === 'object' || wanted.includes(slot));
  if (otherKeys.length > 0 || constants.length >= TRIPLE_WIDTH) return undefined;
  const order = TRIPLE_ORDERS.find(
    (name) =>
      constants.every((slot) => ORDERS[name].indexOf(slot) < constants.length) &&
      (key === undefined || ORDERS[name][constants.length] === key),
  );
  const isOneGraph = graphs.kind === 'listed' && graphs.graphs.length === 1;
  if (!order || !(isOneGraph || graphs.kind === 'all')) return undefined;

  const prefix = ORDERS[order].slice(0, constants.length).map((slot) => given[slot] as TermId);
  const graph = isOneGraph ? graphs.graphs[0] : undefined;
  // A small named graph is quicker to read from its own tree.
  if (graph && treeOf(trees, 'graph').count([graph]) < treeOf(trees, order).count(prefix) / 2) return undefined;
  const isOnlyGraph = graph === DEFAULT_GRAPH && trees.state.roots.graph === NO_PAGE;
  return { order, prefix, graph: isOnlyGraph ? undefined : graph, distinct, key };
}

/** With those of other graphs, and repeats. */
export function statementsIn(trees: StatementTrees, { order, prefix }: TallyRange): number {
  return treeOf(trees, order).count(prefix);
}
