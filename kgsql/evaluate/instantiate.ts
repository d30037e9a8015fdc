import type {
  Computation,
  HashJoinOperator,
  PhysicalOperator,
  Pipeline,
  SharedRows,
  Subplan,
} from '../plan/operators/operators.js';
import { combine } from './aggregation/combine.js';
import { group } from './aggregation/group.js';
import { type Batches, type Operator, only, unitBatch } from './batch.js';
import { unnest } from './collections/unnest.js';
import type { Environment } from './environment.js';
import { type PipelineProfile, StageProfile } from './explain.js';
import type { BoundComputation } from './expressions/computation.js';
import { extend } from './expressions/extend.js';
import { filter } from './expressions/filter.js';
import { RowScope } from './expressions/row-scope.js';
import { CommonRows } from './joins/common-rows.js';
import { equalTerms } from './joins/equal-terms.js';
import { groupJoin } from './joins/group-join.js';
import { type HashJoin, hashJoin } from './joins/hash-join.js';
import { existence, nestedJoin, semiJoin, union } from './joins/nested.js';
import { distinct, project, reduce, slice } from './modifiers/modifiers.js';
import { prune, sort, type Threshold } from './modifiers/sort.js';
import { pathSearch } from './paths/path-search.js';
import { eachGraph } from './patterns/each-graph.js';
import { match } from './patterns/match.js';
import { repeat } from './patterns/repeat.js';
import { service } from './patterns/service.js';
import { solve } from './patterns/solve.js';
import { values } from './patterns/values.js';
import { chain } from './streams.js';

/** The body of a GRAPH may run for thousands of graphs, of which EXPLAIN shows the first few. */
const MAX_EXPLAINED_GRAPHS = 3;

/**
 * Makes the running operators of one request from a plan, which it leaves as it is. Whatever changes as rows go by (hash
 * tables, compiled expressions, counts) belongs to what this returns. With a `profile`, each operator is measured there.
 */
export function instantiate(subplan: Subplan, environment: Environment, profile?: PipelineProfile): Operator {
  return new Instantiator(environment, subplan.shared ?? []).subplan(subplan, profile);
}

class Instantiator {
  /** An eager join is reached both from its subplan and from its place in a pipeline, and has one table. */
  #hashJoins: Map<HashJoinOperator, HashJoin> | undefined;
  readonly #common: CommonRows[] = [];
  /** A sort shares its threshold with the operator that prunes for it. */
  readonly #thresholds: Threshold[] = [];

  constructor(
    private readonly environment: Environment,
    private readonly shared: readonly SharedRows[],
  ) {}

  subplan({ pipeline, eagerJoins }: Subplan, profile: PipelineProfile | undefined): Operator {
    const operator = this.#pipeline(pipeline, profile);
    if (eagerJoins.length === 0) return operator;
    const joins = eagerJoins.map((join) => this.#hashJoin(join, undefined));
    return (input) => afterBuilding(joins, operator(input));
  }

  #pipeline(pipeline: Pipeline, profile: PipelineProfile | undefined): Operator {
    return chain(
      pipeline.map((stage) => {
        if (!profile) return this.#operator(stage.operator, undefined);
        const measured = new StageProfile(stage);
        profile.push(measured);
        return measured.measuring(this.#operator(stage.operator, measured));
      }),
    );
  }

  #operator(operator: PhysicalOperator, profile: StageProfile | undefined): Operator {
    const { environment } = this;
    const { context } = environment;
    const branch = (pipeline: Pipeline): Operator => this.#pipeline(pipeline, profile?.addBranch());
    switch (operator.kind) {
      case 'match':
        return match(operator, environment, profile?.trace);
      case 'solve':
        return solve(operator, environment, profile?.trace);
      case 'values':
        return values(operator, environment);
      case 'repeat':
        return repeat(operator, branch(operator.step), context.budget);
      case 'pathSearch':
        return pathSearch(operator, branch, context);
      case 'unnest':
        return unnest(operator, environment, profile?.trace);
      case 'graph':
        return eachGraph(operator, environment, (inGraph) =>
          instantiate(operator.body, inGraph, profile?.addBranch(MAX_EXPLAINED_GRAPHS)),
        );
      case 'service':
        return service(operator, context, profile?.trace);
      case 'hashJoin':
        return this.#hashJoin(operator, profile).operator;
      case 'groupJoin':
        return groupJoin(operator, branch(operator.restriction.pipeline), branch(operator.right), context.budget);
      case 'shared':
        return this.#commonRows(operator.index, profile).reader(operator.columns);
      case 'equalTerms':
        return equalTerms(operator, operator.candidates && branch(operator.candidates), context);
      case 'nestedJoin':
        return nestedJoin(operator, branch(operator.nested.pipeline));
      case 'semiJoin':
        return semiJoin(operator, branch(operator.test.pipeline));
      case 'union':
        return union(operator.branches.map(branch), operator.kept);
      case 'filter':
        return filter(operator, this.#computation(operator.condition, profile), environment);
      case 'extend':
        return extend(operator, this.#computation(operator.value, profile), context);
      case 'group':
        return group(operator, (summand) => this.#computation(summand, profile), context);
      case 'project':
        return project(operator.kept);
      case 'distinct':
        return distinct(operator.kept, context.budget);
      case 'reduce':
        return reduce(operator.kept, context.budget);
      case 'combine':
        return combine(operator, context.budget);
      case 'prune':
        return prune(operator, this.#threshold(operator.sortId), context);
      case 'sort':
        return sort(operator, this.#threshold(operator.sortId), environment);
      case 'slice':
        return slice(operator.offset, operator.limit);
    }
  }

  #hashJoin(operator: HashJoinOperator, profile: StageProfile | undefined): HashJoin {
    this.#hashJoins ??= new Map();
    const known = this.#hashJoins.get(operator);
    if (known) return known;
    const right = this.#pipeline(operator.right, profile?.addBranch());
    const join = hashJoin(operator.join, () => right(only(unitBatch())), this.environment.context.budget);
    this.#hashJoins.set(operator, join);
    return join;
  }

  #commonRows(index: number, profile: StageProfile | undefined): CommonRows {
    const common = this.shared[index];
    const { budget } = this.environment.context;
    this.#common[index] ??= new CommonRows(common, this.#pipeline(common.pipeline, profile?.addBranch()), budget);
    return this.#common[index];
  }

  #computation({ expression, tests, dependsOn }: Computation, profile: StageProfile | undefined): BoundComputation {
    const scope = new RowScope(this.environment, (pattern) => {
      const test = tests.get(pattern);
      if (!test) throw new Error('The plan has no operators for an EXISTS.');
      return existence(test, this.#pipeline(test.pipeline, profile?.addBranch()));
    });
    return { expression: this.environment.bindings.bind(expression), scope, dependsOn };
  }

  #threshold(sortId: number): Threshold {
    this.#thresholds[sortId] ??= {};
    return this.#thresholds[sortId];
  }
}

async function* afterBuilding(joins: readonly HashJoin[], rows: Batches): Batches {
  for (const join of joins) await join.build();
  yield* rows;
}
