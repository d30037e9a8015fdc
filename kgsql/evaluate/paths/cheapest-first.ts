import { RowTable } from '../../../core/columns/row-table.js';
import { type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { add, compareNumbers } from '../../functions/numbers/arithmetic.js';
import { integerValue, type NumberValue } from '../../functions/numbers/number.js';
import { Heap } from './heap.js';
import { endsOf, type Origin, PAUSE, type Search, type SearchSpace } from './search.js';
import type { Step, StepTable } from './step-table.js';

const BYTES_PER_WAY = 200;
/** Bounds on how many of the cheapest open ways have their steps loaded together. */
const MIN_PREFETCH = 16;
const MAX_PREFETCH = 4096;

/** Of two ways that cost the same, the shorter is better. So no best way goes round a cycle that costs nothing. */
interface Weight {
  readonly cost: NumberValue;
  readonly length: number;
}

/** A way from the root to a node: the way to its parent, and one more step. */
interface Way extends Weight {
  readonly node: TermId;
  /** The node's number in the tree. */
  readonly number: number;
  readonly parent: Way | undefined;
  readonly step: number;
}

/**
 * Dijkstra's algorithm, with exact sums. Under a MAX, a dearer way to a node may be the only one that is short enough to
 * go on from, so there a node is settled again by each way that has fewer steps than those before it.
 */
class CheapestFirstTree {
  readonly #nodes: RowTable;
  readonly #best: Way[] = [];
  /** For each node, only a way with fewer steps than this is still of use. */
  readonly #lengthLimits: number[] = [];
  readonly #open = new Heap<Way>(compareWeights);
  readonly #isBounded: boolean;
  #settled = 0;

  /** With `mayReturn`, the root does not count as reached, so that a cycle can reach it. */
  constructor(
    root: TermId,
    private readonly table: StepTable,
    private readonly space: SearchSpace,
    mayReturn: boolean,
  ) {
    this.#isBounded = Number.isFinite(space.max);
    this.#nodes = new RowTable(1, space.budget);
    this.#nodes.add([Float64Array.of(mayReturn ? UNBOUND : root)], 0);
    const way = { node: root, number: 0, cost: integerValue(0), length: 0, parent: undefined, step: 0 };
    this.#best.push(way);
    this.#lengthLimits.push(Number.POSITIVE_INFINITY);
    this.#open.push(way);
  }

  get openCount(): number {
    return this.#open.items.length;
  }

  bestTo(node: TermId): Way | undefined {
    return this.#best[this.#nodes.findId(node)];
  }

  /** The cheapest way that is still to be settled. */
  peek(): Way | undefined {
    const { items } = this.#open;
    while (items.length > 0 && items[0].length >= this.#lengthLimits[items[0].number]) this.#open.pop();
    return items[0];
  }

  /** Settles the way that `peek` gave, and goes on from it. `onBest` is told each way that is the best to its node. */
  *settle(way: Way, onBest?: (way: Way) => void): Search {
    const { table, space } = this;
    const goesOn = this.#goesOn(way);
    if (goesOn && !table.has(way.node)) yield { kind: 'load', table, nodes: this.#nodesDueSoon() };
    this.#open.pop();
    this.#lengthLimits[way.number] = this.#isBounded ? way.length : 0;
    this.#settled++;
    if (goesOn) this.#extend(way, onBest);
    if (space.budget.shouldPause()) yield PAUSE;
  }

  stepsOf(way: Way): Step[] {
    const steps: Step[] = [];
    for (let last = way; last.parent; last = last.parent) steps.push(this.table.stepAt(last.step, last.parent.node));
    return this.table.isForward ? steps.reverse() : steps;
  }

  #goesOn({ node, length }: Way): boolean {
    return length === 0 || (length < this.space.max && this.space.mayPass(node));
  }

  /** The start of a heap holds roughly its least. Taking as many as are settled keeps the waste in proportion. */
  #nodesDueSoon(): Float64Array {
    const due = this.#open.items.slice(0, Math.min(MAX_PREFETCH, Math.max(MIN_PREFETCH, this.#settled)));
    return new Float64Array(due.filter((way) => this.#goesOn(way)).map(({ node }) => node));
  }

  #extend(parent: Way, onBest: ((way: Way) => void) | undefined): void {
    const { table, space } = this;
    const { ends } = table;
    const length = parent.length + 1;
    const [start, end] = table.rangeOf(parent.node);
    const before = this.openCount;
    for (let step = start; step < end; step++) {
      const number = this.#nodes.add(ends, step);
      if (number === this.#lengthLimits.length) this.#lengthLimits.push(Number.POSITIVE_INFINITY);
      if (length >= this.#lengthLimits[number]) continue;
      const way = { node: ends[0][step], number, cost: add(parent.cost, table.costAt(step)), length, parent, step };
      const best: Way | undefined = this.#best[number];
      if (!best || compareWeights(way, best) < 0) {
        this.#best[number] = way;
        onBest?.(way);
      } else if (!this.#isBounded || length >= best.length) continue;
      this.#open.push(way);
    }
    space.reached += this.openCount - before;
    space.budget.reserve((this.openCount - before) * BYTES_PER_WAY);
  }
}

/** One cheapest path between an origin and each node that it reaches. The cheapest come first. */
export function* cheapestFrom(origin: Origin, space: SearchSpace): Search {
  const { targets } = origin;
  const tree = new CheapestFirstTree(origin.node, origin.table, space, true);
  let missing = targets?.size ?? Number.POSITIVE_INFINITY;
  for (let next = tree.peek(); next; next = tree.peek()) {
    const way = next;
    const { node, length, cost } = way;
    if (length > 0 && tree.bestTo(node) === way && (!targets || targets.has(node))) {
      const { from, to } = endsOf(origin, node);
      yield { kind: 'found', from, to, length, cost, steps: () => tree.stepsOf(way) };
      if (--missing === 0) return;
    }
    yield* tree.settle(way);
  }
}

/** The same between two nodes. A tree grows from each, until no way through both can beat the best that is known. */
export function* cheapestBetween(from: TermId, to: TermId, space: SearchSpace): Search {
  // Under a MAX, the best way to a node from one side need not fit the best from the other.
  if (Number.isFinite(space.max)) {
    return yield* cheapestFrom({ node: from, table: space.forward, targets: new Map([[to, true]]) }, space);
  }
  const forward = new CheapestFirstTree(from, space.forward, space, from === to);
  const backward = new CheapestFirstTree(to, space.backward, space, false);
  let best: (Weight & { readonly head: Way; readonly tail: Way }) | undefined;
  const meet = (head: Way | undefined, tail: Way | undefined): void => {
    if (!head || !tail || !(head.length === 0 || tail.length === 0 || space.mayPass(head.node))) return;
    const weight = sumOf(head, tail);
    if (!best || compareWeights(weight, best) < 0) best = { ...weight, head, tail };
  };
  const meetForward = (way: Way): void => meet(way, backward.bestTo(way.node));
  const meetBackward = (way: Way): void => meet(forward.bestTo(way.node), way);

  for (let head = forward.peek(), tail = backward.peek(); head && tail; head = forward.peek(), tail = backward.peek()) {
    if (best && compareWeights(sumOf(head, tail), best) >= 0) break;
    // The forward tree always goes first, which the search for a cycle depends on.
    if (forward.openCount <= backward.openCount) yield* forward.settle(head, meetForward);
    else yield* backward.settle(tail, meetBackward);
  }
  if (!best) return;
  const { head, tail, length } = best;
  yield { kind: 'found', from, to, length, steps: () => forward.stepsOf(head).concat(backward.stepsOf(tail)) };
}

function sumOf(left: Weight, right: Weight): Weight {
  return { cost: add(left.cost, right.cost), length: left.length + right.length };
}

function compareWeights(left: Weight, right: Weight): number {
  return compareNumbers(left.cost, right.cost) || left.length - right.length;
}
