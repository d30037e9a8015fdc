import type { PlanNode } from '../api.js';
import { OperatorDescriber } from '../plan/describe-operator.js';
import type { Stage } from '../plan/operators/operators.js';
import type { BoundPlan } from '../plan/planner.js';
import type { Batches, Operator } from './batch.js';

const MAX_QUERIES_SHOWN = 20;

/** Told the text of each query that an operator sends to Neo4j or to another endpoint. */
export type Trace = (query: string) => void;

/** One entry for each stage of a pipeline, added as it is instantiated. */
export type PipelineProfile = StageProfile[];

/** What one stage of a plan has done in one request. */
export class StageProfile {
  rows = 0;
  /** Including the time of the stages that it pulls from. */
  milliseconds = 0;
  readonly queries = new Set<string>();
  readonly branches: PipelineProfile[] = [];

  constructor(readonly stage: Stage) {}

  readonly trace: Trace = (query) => {
    if (this.queries.size < MAX_QUERIES_SHOWN) this.queries.add(query);
  };

  /** A profile for a nested pipeline, unless the stage has `max` of them already. */
  addBranch(max = Number.POSITIVE_INFINITY): PipelineProfile | undefined {
    if (this.branches.length >= max) return undefined;
    const branch: PipelineProfile = [];
    this.branches.push(branch);
    return branch;
  }

  measuring(operator: Operator): Operator {
    return (input) => this.#measure(operator(input));
  }

  async *#measure(batches: Batches): Batches {
    let pulled = performance.now();
    for await (const batch of batches) {
      this.milliseconds += performance.now() - pulled;
      this.rows += batch.size;
      yield batch;
      pulled = performance.now();
    }
    this.milliseconds += performance.now() - pulled;
  }
}

/** The plan as EXPLAIN shows it: a tree in which an operator's first child is its input, and the others its branches. */
export function explain(profile: PipelineProfile, bound: BoundPlan): PlanNode | undefined {
  return treeOf(profile, new OperatorDescriber(bound));
}

function treeOf(profile: PipelineProfile, describer: OperatorDescriber): PlanNode | undefined {
  let node: PlanNode | undefined;
  for (const { stage, rows, milliseconds, queries, branches } of profile) {
    const [operator, detail = ''] = describer.describe(stage.operator);
    const nested = branches.flatMap((branch) => treeOf(branch, describer) ?? []);
    node = {
      operator,
      detail,
      estimatedRows: Math.min(Math.round(stage.estimatedRows), Number.MAX_SAFE_INTEGER),
      actualRows: rows,
      milliseconds,
      queries: [...queries],
      children: node ? [node, ...nested] : nested,
    };
  }
  return node;
}
