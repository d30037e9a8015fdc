import type { Budget } from '../../../../core/runtime/budget.js';
import { SLOTS, type Slot } from '../../../../core/terms/statement.js';
import { DEFAULT_GRAPH, type TermId } from '../../../../core/terms/term-id.js';
import { BATCH_SIZE, type Probe } from '../../../source.js';
import { ORDERS, type OrderName } from '../../btree/orders.js';
import { KEY_WIDTH, MAX_ROWS, NO_PAGE } from '../../btree/page.js';
import { type Stretch, scanRange } from '../../btree/scan.js';
import { type StatementTrees, treeOf } from '../version.js';
import { type Counts, totalOf } from './tally.js';

/** These begin with the three slots of a triple, and go on with the graph. */
const TRIPLE_ORDERS = ['pso', 'pos', 'spo', 'osp'] as const;
const TRIPLE_WIDTH = 3;
const LEAVES_PER_CHECK = 32;

/** The statements that start with a prefix in one order, to be counted by the slot that comes next. */
export interface TallyRange {
  readonly order: OrderName;
  readonly prefix: readonly TermId[];
  /** Only the statements of this graph count. */
  readonly graph: TermId | undefined;
  /** A triple that is stated twice counts once. */
  readonly distinct: boolean;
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

/** The range's tally, read from its tree a batch at a time. */
export async function* readCounts(trees: StatementTrees, range: TallyRange, budget: Budget): AsyncGenerator<Counts> {
  const { order, prefix, graph, distinct } = range;
  const columns = graph !== undefined ? TRIPLE_WIDTH + 1 : distinct ? TRIPLE_WIDTH : prefix.length + 1;
  const counter = new Counter(range, Math.min(statementsIn(trees, range), BATCH_SIZE + MAX_ROWS));
  let leaves = 0;
  for (const stretch of scanRange(treeOf(trees, order), prefix, columns)) {
    counter.add(stretch);
    // The last id may go on in the next leaf.
    if (counter.size > BATCH_SIZE) yield counter.take(BATCH_SIZE);
    if (++leaves % LEAVES_PER_CHECK === 0 && budget.shouldPause()) await budget.pause();
  }
  if (counter.size > 0) yield counter.take(counter.size);
}

class Counter {
  size = 0;
  readonly #ids: Float64Array;
  readonly #counts: Float64Array;
  /** The last triple that was counted. */
  readonly #previous = new Float64Array(TRIPLE_WIDTH);

  constructor(
    private readonly range: TallyRange,
    capacity: number,
  ) {
    this.#ids = new Float64Array(capacity);
    this.#counts = new Float64Array(capacity);
  }

  add({ cells, start, end, times }: Stretch): void {
    const { graph, distinct, prefix } = this.range;
    const ids = this.#ids;
    const counts = this.#counts;
    const previous = this.#previous;
    const weight = distinct ? 1 : times;
    let { size } = this;
    for (let offset = start; offset < end; offset += KEY_WIDTH) {
      if (graph !== undefined && cells[offset + TRIPLE_WIDTH] !== graph) continue;
      if (distinct) {
        if (cells[offset + 2] === previous[2] && cells[offset + 1] === previous[1] && cells[offset] === previous[0])
          continue;
        previous[0] = cells[offset];
        previous[1] = cells[offset + 1];
        previous[2] = cells[offset + 2];
      }
      const id = cells[offset + prefix.length];
      if (size > 0 && ids[size - 1] === id) counts[size - 1] += weight;
      else {
        ids[size] = id;
        counts[size++] = weight;
      }
    }
    this.size = size;
  }

  /** Removes the first entries, and gives them. */
  take(length: number): Counts {
    const counts = this.#counts.subarray(0, length);
    const hasMany = totalOf({ ids: this.#ids, counts }) > length;
    const taken = { ids: this.#ids.slice(0, length), counts: hasMany ? counts.slice() : undefined };
    this.#ids.copyWithin(0, length, this.size);
    this.#counts.copyWithin(0, length, this.size);
    this.size -= length;
    return taken;
  }
}
