import type { Budget } from '../../../core/runtime/budget.js';
import { append } from '../../../core/runtime/collections.js';
import type { TermId } from '../../../core/terms/term-id.js';
import { BATCH_SIZE } from '../../../storage/source.js';
import type { Shape } from '../model.js';
import type { Failure, Judge, Nonconforming } from './failure.js';
import type { Nodes } from './pairs.js';

const BYTES_PER_VERDICT = 80;

/** Checks a shape's own constraints, and asks the judge about the shapes that they name. */
type Check = (shape: Shape, nodes: Nodes, judge: Judge) => Promise<Nonconforming>;

interface Task {
  readonly shape: Shape;
  readonly nodes: Nodes;
}

interface Verdicts {
  readonly failing: Map<TermId, Failure>;
  /** Each node that has been met, with the tasks that have relied on its conforming. */
  readonly dependents: Map<TermId, Task[]>;
}

/**
 * Judges shapes that refer to each other in a cycle. The standard leaves their meaning open. Here a node conforms
 * unless some chain of references leads to a broken constraint: the greatest fixpoint. A node is assumed to conform
 * until its own check fails, and then the checks that relied on it run again.
 */
export class Fixpoint {
  readonly #verdicts = new Map<Shape, Verdicts>();
  readonly #queue = new Set<Task>();
  /** Verdicts are final only while no task is waiting, so callers take turns. */
  #settled: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly isInCycle: (shape: Shape) => boolean,
    private readonly check: Check,
    private readonly judgeOthers: Judge,
    private readonly budget: Budget,
  ) {}

  judge(shape: Shape, nodes: Nodes): Promise<Nonconforming> {
    const result = this.#settled.then(async () => {
      const failing = this.#assume(shape, nodes);
      // A set's iterator reaches what is added later, a task that was deleted and added again too.
      for (const task of this.#queue) {
        this.#queue.delete(task);
        await this.#run(task);
      }
      return failing;
    });
    this.#settled = result;
    return result;
  }

  /** The verdicts so far. Nodes that are new get a task. */
  #assume(shape: Shape, nodes: Nodes, dependent?: Task): Nonconforming {
    const { failing, dependents } = this.#verdictsOn(shape);
    const fresh: TermId[] = [];
    for (const node of nodes) {
      if (!dependents.has(node)) {
        dependents.set(node, []);
        fresh.push(node);
      }
      if (dependent && dependents.get(node)?.at(-1) !== dependent) append(dependents, node, dependent);
    }
    this.budget.reserve(fresh.length * BYTES_PER_VERDICT);
    for (let start = 0; start < fresh.length; start += BATCH_SIZE) {
      this.#queue.add({ shape, nodes: fresh.slice(start, start + BATCH_SIZE) });
    }
    return failing;
  }

  async #run(task: Task): Promise<void> {
    const { failing, dependents } = this.#verdictsOn(task.shape);
    const judge: Judge = async (shape, nodes) =>
      this.isInCycle(shape) ? this.#assume(shape, nodes, task) : this.judgeOthers(shape, nodes);
    const open = task.nodes.filter((node) => !failing.has(node));
    for (const [node, failure] of await this.check(task.shape, open, judge)) {
      failing.set(node, failure);
      for (const dependent of dependents.get(node) ?? []) this.#queue.add(dependent);
    }
  }

  #verdictsOn(shape: Shape): Verdicts {
    const verdicts = this.#verdicts.get(shape) ?? { failing: new Map(), dependents: new Map() };
    this.#verdicts.set(shape, verdicts);
    return verdicts;
  }
}
