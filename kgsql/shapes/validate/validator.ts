import { allFinished } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';
import type { GraphReader } from '../../../storage/store.js';
import type { Shape, Shapes, Target } from '../model.js';
import type { Hierarchy } from './classes.js';
import { faultsOf, type Tools } from './constraints.js';
import type { DataGraph } from './data-graph.js';
import { BYTES_PER_FAILURE, type Failure, type Judge, type Nonconforming } from './failure.js';
import { Fixpoint } from './fixpoint.js';
import { identityPairs, type Nodes, type Pairs } from './pairs.js';
import { valuesAlong } from './paths.js';
import { SparqlRunner } from './sparql.js';
import { focusNodes } from './targets.js';
import { ValueTests } from './value-tests.js';

/**
 * Validates one state of the data. A shape is checked on a batch of focus nodes at a time: its path gives the values of
 * all of them, and each constraint and nested shape then takes those as one batch. So the calls to the store follow the
 * size of the shapes, and not the number of nodes.
 */
export class Validator {
  readonly #tools: Tools;
  readonly #fixpoints = new Map<number, Fixpoint>();

  constructor(
    private readonly shapes: Shapes,
    graph: GraphReader,
    readonly data: DataGraph,
    readonly hierarchy: Hierarchy,
  ) {
    const tests = new ValueTests(data.terms, data.budget);
    this.#tools = { data, hierarchy, tests, sparql: new SparqlRunner(graph, data.scratch) };
  }

  /** The failures of all targeted shapes, a batch at a time. */
  async *checkAll(): AsyncIterable<Failure[]> {
    for (const shape of this.shapes.targeted) yield* this.checkTargets(shape, shape.targets);
  }

  async *checkTargets(shape: Shape, targets: readonly Target[]): AsyncIterable<Failure[]> {
    for await (const nodes of focusNodes(this.data, this.hierarchy, targets)) {
      yield await this.check(shape, nodes);
      this.data.scratch.releaseAll();
    }
  }

  async check(shape: Shape, focus: Nodes, judge: Judge = this.#judge): Promise<Failure[]> {
    if (shape.deactivated || focus.length === 0) return [];
    const { data } = this;
    if (data.budget.shouldPause()) await data.budget.pause();
    const pairs = await (shape.kind === 'node' ? identityPairs(focus) : valuesAlong(data, shape.path, focus));
    return this.checkValues(shape, focus, pairs, judge);
  }

  /** As `check`, on the given values. */
  async checkValues(
    shape: Shape,
    focus: Nodes,
    { rows, values }: Pairs,
    judge: Judge = this.#judge,
  ): Promise<Failure[]> {
    const { data } = this;
    const batch = { focus, rows, values, judge };
    const own = shape.constraints.map(async (constraint): Promise<Failure[]> => {
      const faults = await faultsOf(constraint, batch, this.#tools);
      data.scratch.reserve(faults.length * BYTES_PER_FAILURE);
      return faults.map((fault) => ({ ...fault, shape, constraint, focus: focus[fault.row] }));
    });
    const nested = shape.properties.map(async (property) =>
      (await this.check(property, values, judge)).map((failure) => ({ ...failure, row: rows[failure.row] })),
    );
    return (await allFinished([...own, ...nested])).flat();
  }

  readonly #judge: Judge = (shape, nodes) => {
    const { cycles } = this.shapes;
    const cycle = cycles.get(shape);
    if (cycle === undefined) return this.#nonconforming(shape, [...new Set(nodes)], this.#judge);
    const fixpoint =
      this.#fixpoints.get(cycle) ??
      new Fixpoint((other) => cycles.get(other) === cycle, this.#nonconforming, this.#judge, this.data.budget);
    this.#fixpoints.set(cycle, fixpoint);
    return fixpoint.judge(shape, nodes);
  };

  readonly #nonconforming = async (shape: Shape, nodes: Nodes, judge: Judge): Promise<Nonconforming> => {
    const failing = new Map<TermId, Failure>();
    for (const failure of await this.check(shape, nodes, judge)) {
      if (!failing.has(nodes[failure.row])) failing.set(nodes[failure.row], failure);
    }
    return failing;
  };
}
