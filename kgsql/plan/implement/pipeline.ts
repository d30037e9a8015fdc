import type { PlanNode } from '../../api.js';
import type { Batches, Operator } from '../../evaluate/batch.js';
import { type Names, NO_NAMES } from '../analysis/names.js';

/** What the planner knows of the rows at some point of a plan. */
export interface RowProperties {
  readonly certain: Names;
  readonly possible: Names;
  /** Inside EXISTS, the enclosing row's variables, which count as constants however deeply they are mentioned. */
  readonly substituted: Names;
  readonly rows: number;
  /** The properties is the one empty row, once. */
  readonly isUnit: boolean;
}

export const UNIT_ROW: RowProperties = {
  certain: NO_NAMES,
  possible: NO_NAMES,
  substituted: NO_NAMES,
  rows: 1,
  isUnit: true,
};

export interface Stage {
  readonly name: string;
  readonly detail?: () => string;
  readonly operator: Operator;
  /** The plans that the operator runs. The list may grow as it does. */
  readonly branches?: readonly Pipeline[];
  /** Filled as the operator runs, if the plan is to be explained. */
  readonly queries?: ReadonlySet<string> | undefined;
}

/** Each pull goes down through all stages, so a long pipeline must now and then start afresh on an empty stack. */
const STAGES_PER_STACK = 100;

/** Operators in a row. A pipeline is never changed: `pipe` gives a longer one. */
export class Pipeline {
  #actualRows = 0;
  #milliseconds = 0;

  private constructor(
    readonly properties: RowProperties,
    private readonly isMeasured: boolean,
    private readonly last?: { readonly stage: Stage; readonly input: Pipeline },
  ) {}

  static start(properties: RowProperties, isMeasured: boolean): Pipeline {
    return new Pipeline(properties, isMeasured);
  }

  /** An empty pipeline, for a plan that is nested in this one. */
  branch(properties: Partial<RowProperties> = {}): Pipeline {
    return new Pipeline(changed(this.properties, properties), this.isMeasured);
  }

  pipe(stage: Stage, properties: Partial<RowProperties> = {}): Pipeline {
    return new Pipeline(changed(this.properties, properties, false), this.isMeasured, { stage, input: this });
  }

  /** The same operators, with other knowledge of their rows. */
  assuming(properties: Partial<RowProperties>): Pipeline {
    return new Pipeline(changed(this.properties, properties), this.isMeasured, this.last);
  }

  readonly run: Operator = (input) => {
    let batches = input;
    for (const [index, [pipeline, stage]] of this.#stages().entries()) {
      batches = stage.operator(index % STAGES_PER_STACK === STAGES_PER_STACK - 1 ? onEmptyStack(batches) : batches);
      if (this.isMeasured) batches = pipeline.#measure(batches);
    }
    return batches;
  };

  /** A tree in which each operator's first child is its input. */
  explain(): PlanNode | undefined {
    let node: PlanNode | undefined;
    for (const [pipeline, stage] of this.#stages()) {
      const branches = stage.branches?.flatMap((branch) => branch.explain() ?? []) ?? [];
      node = {
        operator: stage.name,
        detail: stage.detail?.() ?? '',
        estimatedRows: Math.min(Math.round(pipeline.properties.rows), Number.MAX_SAFE_INTEGER),
        actualRows: pipeline.#actualRows,
        milliseconds: pipeline.#milliseconds,
        queries: [...(stage.queries ?? [])],
        children: node ? [node, ...branches] : branches,
      };
    }
    return node;
  }

  #stages(): [Pipeline, Stage][] {
    const stages: [Pipeline, Stage][] = [];
    for (let pipeline: Pipeline = this; pipeline.last; pipeline = pipeline.last.input) {
      stages.push([pipeline, pipeline.last.stage]);
    }
    return stages.reverse();
  }

  async *#measure(batches: Batches): Batches {
    let pulled = performance.now();
    for await (const batch of batches) {
      this.#milliseconds += performance.now() - pulled;
      this.#actualRows += batch.size;
      yield batch;
      pulled = performance.now();
    }
    this.#milliseconds += performance.now() - pulled;
  }
}

/** Spelled out, since a spread gives its results many shapes, which slows all that reads them. */
function changed(properties: RowProperties, change: Partial<RowProperties>, isUnit = properties.isUnit): RowProperties {
  return {
    certain: change.certain ?? properties.certain,
    possible: change.possible ?? properties.possible,
    substituted: change.substituted ?? properties.substituted,
    rows: change.rows ?? properties.rows,
    isUnit: change.isUnit ?? isUnit,
  };
}

async function* onEmptyStack(batches: Batches): Batches {
  await undefined;
  for await (const batch of batches) {
    yield batch;
    await undefined;
  }
}
