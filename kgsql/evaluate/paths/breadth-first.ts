import { ColumnBuilder } from '../../../core/columns/column-builder.js';
import { NOT_FOUND, RowTable } from '../../../core/columns/row-table.js';
import { type Column, type TermId, UNBOUND } from '../../../core/terms/term-id.js';
import { endsOf, type Origin, PAUSE, type Search, type SearchSpace } from './search.js';
import type { Step, StepTable } from './step-table.js';

const ROOT = 0;
const NO_ARRIVAL = -1;

interface TreeOptions {
  /** Keeps every shortest way to a node, and not only the first. */
  readonly keepsAllWays?: boolean;
  /** The root does not count as reached, so that a cycle can reach it. */
  readonly mayReturn?: boolean;
}

/** The nodes within `depth` steps of a root, numbered in the order that they were reached, and the ways to each. */
export class BreadthFirstTree {
  depth = 0;
  /** The number of the first node of the frontier, which holds those at `depth`. */
  frontierStart = ROOT;
  readonly #nodes: RowTable;
  readonly #ids: ColumnBuilder;
  readonly #depths: ColumnBuilder;
  readonly #lastArrivals: ColumnBuilder;
  /** An arrival is a step into a node from a parent. Those of one node form a list, from the last to the first. */
  readonly #arrivals: Readonly<Record<'step' | 'parent' | 'previous', ColumnBuilder>>;

  constructor(
    root: TermId,
    private readonly table: StepTable,
    private readonly space: SearchSpace,
    private readonly options: TreeOptions = {},
  ) {
    const column = (): ColumnBuilder => new ColumnBuilder(space.budget);
    this.#nodes = new RowTable(1, space.budget);
    this.#ids = column();
    this.#depths = column();
    this.#lastArrivals = column();
    this.#arrivals = { step: column(), parent: column(), previous: column() };
    this.#nodes.add([Float64Array.of(options.mayReturn ? UNBOUND : root)], 0);
    this.#addNode(root, 0);
  }

  get size(): number {
    return this.#ids.size;
  }

  get frontierSize(): number {
    return this.size - this.frontierStart;
  }

  idOf(number: number): TermId {
    return this.#ids.at(number) as TermId;
  }

  /** The node's number, or `NOT_FOUND`. */
  find(node: TermId): number {
    return this.#nodes.findId(node);
  }

  depthOf(number: number): number {
    return this.#depths.at(number) as number;
  }

  /** Goes one step further, from the root or from the nodes of the frontier that pass the test. */
  *advance(mayLeave: (node: TermId) => boolean = this.space.mayPass): Search {
    const { table, space, size } = this;
    const frontier = this.#ids.column().subarray(this.frontierStart);
    const leaving: Column = this.depth === 0 ? frontier : frontier.filter((node) => mayLeave(node));
    yield { kind: 'load', table, nodes: leaving };
    const start = this.frontierStart;
    this.frontierStart = size;
    this.depth++;
    for (let index = 0, next = 0; next < leaving.length; index++) {
      if (frontier[index] !== leaving[next]) continue;
      this.#leave(start + index, leaving[next++]);
      if (space.budget.shouldPause()) yield PAUSE;
    }
    space.reached += this.frontierSize;
  }

  /** The shortest ways between the root and a node, each in the order of a path. */
  *waysTo(number: number): Generator<Step[]> {
    const { step, parent, previous } = this.#arrivals;
    const parentOf = (arrival: number): number => parent.at(arrival) as number;
    const trail: number[] = [];
    for (let node = number; ; node = parentOf(trail[trail.length - 1])) {
      if (node !== ROOT) {
        trail.push(this.#lastArrivals.at(node) as number);
        continue;
      }
      const steps = trail.map((arrival) => this.table.stepAt(step.at(arrival) as number, this.idOf(parentOf(arrival))));
      yield this.table.isForward ? steps.reverse() : steps;
      let other = NO_ARRIVAL;
      while (other === NO_ARRIVAL && trail.length > 0) other = previous.at(trail.pop() as number) as number;
      if (other === NO_ARRIVAL) return;
      trail.push(other);
    }
  }

  #leave(parent: number, node: TermId): void {
    const { ends } = this.table;
    const { keepsAllWays } = this.options;
    const arrivals = this.#arrivals;
    const [start, end] = this.table.rangeOf(node);
    for (let step = start; step < end; step++) {
      const number = this.#nodes.add(ends, step);
      if (number === this.size) {
        arrivals.previous.push(NO_ARRIVAL);
        this.#addNode(ends[0][step], arrivals.step.size);
      } else if (keepsAllWays && number >= this.frontierStart) {
        const lastArrivals = this.#lastArrivals.column();
        arrivals.previous.push(lastArrivals[number]);
        lastArrivals[number] = arrivals.step.size;
      } else continue;
      arrivals.step.push(step);
      arrivals.parent.push(parent);
    }
  }

  #addNode(id: TermId, arrival: number): void {
    this.#ids.push(id);
    this.#depths.push(this.depth);
    this.#lastArrivals.push(arrival);
  }
}

/** One shortest path, or all of them, between an origin and each node that it reaches. The nearest come first. */
export function* shortestFrom(origin: Origin, space: SearchSpace, keepsAllWays: boolean): Search {
  const { targets } = origin;
  const tree = new BreadthFirstTree(origin.node, origin.table, space, { keepsAllWays, mayReturn: true });
  let missing = targets?.size ?? Number.POSITIVE_INFINITY;
  while (missing > 0 && tree.frontierSize > 0 && tree.depth < space.max) {
    yield* tree.advance();
    const length = tree.depth;
    for (let number = tree.frontierStart; number < tree.size; number++) {
      const node = tree.idOf(number);
      if (targets && !targets.has(node)) continue;
      missing--;
      const { from, to } = endsOf(origin, node);
      if (!keepsAllWays) yield { kind: 'found', from, to, length, steps: () => tree.waysTo(number).next().value };
      else for (const way of tree.waysTo(number)) yield { kind: 'found', from, to, length, steps: () => way };
    }
  }
}

/** The same between two nodes. A tree grows from each, the one with the smaller frontier first, until they meet. */
export function* shortestBetween(from: TermId, to: TermId, space: SearchSpace, keepsAllWays: boolean): Search {
  const isCycle = from === to;
  const forward = new BreadthFirstTree(from, space.forward, space, { keepsAllWays, mayReturn: isCycle });
  const backward = new BreadthFirstTree(to, space.backward, space, { keepsAllWays });
  let hasMet = false;
  while (!hasMet && forward.frontierSize > 0 && backward.frontierSize > 0) {
    const length = forward.depth + backward.depth + 1;
    if (length > space.max) return;
    // The forward tree always goes first, which the search for a cycle depends on.
    const [grown, other] = forward.frontierSize <= backward.frontierSize ? [forward, backward] : [backward, forward];
    yield* grown.advance();
    for (let number = grown.frontierStart; number < grown.size; number++) {
      const node = grown.idOf(number);
      if (other.find(node) === NOT_FOUND || !(node === from || node === to || space.mayPass(node))) continue;
      hasMet = true;
      for (const head of forward.waysTo(forward.find(node))) {
        for (const tail of backward.waysTo(backward.find(node))) {
          yield { kind: 'found', from, to, length, steps: () => head.concat(tail) };
          if (!keepsAllWays) return;
        }
      }
    }
  }
}
