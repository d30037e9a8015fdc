import { limitExceeded } from '../../core/runtime/limits.js';
import type { Term } from '../../core/terms/term.js';
import { DEFAULT_GRAPH } from '../../core/terms/term-id.js';
import { ALL_GRAPHS, type GraphScope } from '../../storage/source.js';
import type { Algebra } from '../algebra/algebra.js';
import { expressionsOf, inputsOf, visitAll } from '../algebra/traverse.js';
import type { PlanNode, RowBatch } from '../api.js';
import { columnsOf, only, type Register, unitBatch } from '../evaluate/batch.js';
import type { Context } from '../evaluate/context.js';
import { canFail } from './analysis/conditions.js';
import { overlaps, unionOf } from './analysis/names.js';
import { variablesOf } from './analysis/variables.js';
import { Statistics } from './cost/statistics.js';
import { planExtend } from './implement/expressions.js';
import { planGraph, planService } from './implement/graphs.js';
import { planGroup } from './implement/group.js';
import { planHasType } from './implement/has-type.js';
import { planIsolated, planSeparately, variablesToHide } from './implement/isolation.js';
import { planJoin, planValues } from './implement/joins.js';
import { planOrderBy, planProject, planSlice } from './implement/modifiers.js';
import { planLeftJoin, planMinus, planUnion } from './implement/optional.js';
import { planPattern } from './implement/patterns.js';
import { Pipeline, UNIT_ROW } from './implement/pipeline.js';
import { NO_LIMIT, type Planning, Registers, type RequiredProperties } from './implement/planning.js';
import { planRepeat } from './implement/repeat.js';
import { simplify } from './rewrite/passes.js';
import { findTypeRoles } from './rewrite/resolve-types.js';

export interface PlanOptions {
  /** The graphs that make up the default graph, in place of the dialect's. */
  readonly defaultGraphs?: readonly Term[] | undefined;
  readonly namedGraphs?: readonly Term[] | undefined;
  /** The caller only asks which rows there are, not how often. */
  readonly ignoresRepeats?: boolean | undefined;
  /** The caller expects to stop after this many rows. */
  readonly limit?: number | undefined;
  readonly explain?: boolean | undefined;
}

export interface Plan {
  /** Whether an undefined filter could still end the rows with an error, so that stopping early would hide it. */
  readonly canFail: boolean;
  run(): AsyncIterable<RowBatch>;
  explain(): PlanNode | undefined;
}

/** Plans the evaluation of `where`, for the given variables. */
export async function planQuery(
  where: Algebra,
  variables: readonly string[],
  outer: Context,
  options: PlanOptions,
): Promise<Plan> {
  const context = outer.share();
  checkSize(where, context);
  if (context.budget.shouldPause()) await context.budget.pause();
  const rolesOf = await findTypeRoles(where, context);
  const root = simplify(where, context.dialect, rolesOf);
  const planning: Planning = {
    context,
    rolesOf,
    obligations: [],
    registers: new Registers(),
    statistics: await Statistics.gather(root, context.source),
    activeGraphs: defaultScope(context, options.defaultGraphs),
    namedGraphs: options.namedGraphs ? listed(options.namedGraphs, context) : { kind: 'named' },
    isExplained: options.explain ?? false,
    plan(node, input, required) {
      return planNode(node, input, required, this);
    },
  };
  const required = {
    needed: unionOf(variables),
    repeatsMatter: !options.ignoresRepeats,
    limit: options.limit ?? NO_LIMIT,
  };
  if (context.budget.shouldPause()) await context.budget.pause();
  const pipeline = planning.plan(root, Pipeline.start(UNIT_ROW, planning.isExplained), required);
  const registers = planning.registers.ofAll(variables);
  return {
    canFail: canFail(root),
    run: () => rowsOf(pipeline, registers, planning),
    explain: () => (planning.isExplained ? pipeline.explain() : undefined),
  };
}

/** Building the pipeline cannot pause. */
function checkSize(where: Algebra, { budget }: Context): void {
  const { maxPatterns } = budget.limits;
  let patterns = 0;
  visitAll(where, (node) => {
    const keys = node.kind === 'group' ? node.keys.length : 0;
    patterns += Number(inputsOf(node).length === 0) + expressionsOf(node).length + keys;
    if (patterns > maxPatterns) throw limitExceeded('maxPatterns', maxPatterns);
  });
}

async function* rowsOf(
  pipeline: Pipeline,
  registers: readonly Register[],
  { obligations, context }: Planning,
): AsyncIterable<RowBatch> {
  try {
    if (context.budget.shouldPause()) await context.budget.pause();
    for (const fulfil of obligations ?? []) await fulfil();
    for await (const batch of pipeline.run(only(unitBatch())))
      yield { size: batch.size, columns: columnsOf(batch, registers) };
  } finally {
    context.budget.releaseAll();
  }
}

/** What patterns outside GRAPH see. */
export function defaultScope(context: Context, graphs: readonly Term[] | undefined): GraphScope {
  if (graphs) return listed(graphs, context);
  return context.dialect === 'kgsql' ? ALL_GRAPHS : { kind: 'listed', graphs: [DEFAULT_GRAPH] };
}

function listed(graphs: readonly Term[], { source }: Context): GraphScope {
  return { kind: 'listed', graphs: [...new Set(graphs)].map((graph) => source.terms.idOf(graph)) };
}

/** Rows are passed sideways into a node wherever that gives the same answer as evaluating it alone and joining. */
function planNode(node: Algebra, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const { properties } = input;
  if (!properties.isUnit && node.kind !== 'pattern' && node.kind !== 'values') {
    const { mentioned } = variablesOf(node);
    const needsAllItsRows = node.kind === 'group' || node.kind === 'orderBy' || node.kind === 'slice';
    const isUnrelated = mentioned.size > 0 && !overlaps(mentioned, properties.possible);
    if (needsAllItsRows || isUnrelated || (planning.obligations && canFail(node))) {
      return planSeparately(node, input, required, planning);
    }
    const hidden = variablesToHide(node, properties);
    if (hidden.size > 0) {
      const isCorrelated = overlaps(mentioned, properties.substituted);
      return isCorrelated
        ? planIsolated(node, hidden, input, required, planning)
        : planSeparately(node, input, required, planning);
    }
  }

  switch (node.kind) {
    case 'pattern':
      return planPattern(node, input, required, planning);
    case 'hasType':
      return planHasType(node, input, required, planning);
    case 'repeat':
      return planRepeat(node, input, required, planning);
    case 'values':
      return planValues(node, input, required, planning);
    case 'join':
      return planJoin(node, [], input, required, planning);
    case 'filter':
      return planJoin(node.input, node.conditions, input, required, planning);
    case 'leftJoin':
      return planLeftJoin(node, input, required, planning);
    case 'union':
      return planUnion(node, input, required, planning);
    case 'minus':
      return planMinus(node, input, required, planning);
    case 'extend':
      return planExtend(node, input, required, planning);
    case 'graph':
      return planGraph(node, input, required, planning);
    case 'service':
      return planService(node, input, required, planning);
    case 'group':
      return planGroup(node, input, planning);
    case 'orderBy':
      return planOrderBy(node, input, required, planning);
    case 'project':
    case 'distinct':
      return planProject(node, input, required, planning);
    case 'slice':
      return planSlice(node, input, required, planning);
  }
}
