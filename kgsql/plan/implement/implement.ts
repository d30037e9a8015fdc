import type { Budget } from '../../../core/runtime/budget.js';
import type { Algebra } from '../../algebra/algebra.js';
import { canFail } from '../analysis/conditions.js';
import { lateralReadsOf } from '../analysis/lateral.js';
import { differenceOf, overlaps, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { Statistics } from '../cost/statistics.js';
import type { HashJoinOperator, Plan } from '../operators/operators.js';
import { planCommonJoins, planOccurrence, shareJoins } from '../subqueries/common-joins.js';
import { planJoinWithGroup } from '../subqueries/restricted-groups.js';
import { planExtend } from './expressions.js';
import { planGroup } from './group.js';
import { needsAllItsRows, planIsolated, planSeparately, variablesToHide } from './joins/isolation.js';
import { planJoin, planValues } from './joins/joins.js';
import { planLeftJoin, planMinus, planUnion } from './joins/optional.js';
import { planOrderBy, planProject, planSlice } from './modifiers.js';
import { planGraph, planService } from './patterns/graphs.js';
import { planHasType } from './patterns/has-type.js';
import { planPathSearch } from './patterns/path-search.js';
import { planPattern } from './patterns/patterns.js';
import { planRepeat } from './patterns/repeat.js';
import { planLateral, planUnnest } from './patterns/unnest.js';
import { PipelineBuilder, type RowProperties, UNIT_ROW } from './pipeline.js';
import { type Goal, type Planning, Registers, type RequiredProperties, type Target } from './planning.js';

/** One plan serves any number of given rows, as a probing join turns into a hash join if they are many. */
const USUAL_GIVEN_ROWS = 8;

/** Chooses the physical operators for rewritten algebra. The budget only stops a search that takes too long. */
export function implement(root: Algebra, goal: Goal, target: Target, statistics: Statistics, budget: Budget): Plan {
  const registers = new Registers();
  const eagerJoins: HashJoinOperator[] = [];
  const planning: Planning = {
    target,
    statistics,
    budget,
    registers,
    eagerJoins,
    occurrences: new Map(),
    patternOrder: [],
    plan(node, input, required) {
      return planNode(node, input, required, this);
    },
  };
  const required = { needed: unionOf(goal.variables), repeatsMatter: goal.repeatsMatter, limit: goal.limit };
  const pipeline = planning.plan(shareJoins(root, planning), new PipelineBuilder(firstRows(goal)), required).build();
  const shared = planCommonJoins(planning);
  registers.ofAll(goal.given ?? []);
  const output = registers.ofAll(goal.variables);
  const { patternOrder } = planning;
  return { pipeline, eagerJoins, shared, registers: registers.byName, output, canFail: canFail(root), patternOrder };
}

function firstRows({ given }: Goal): RowProperties {
  if (!given) return UNIT_ROW;
  const bound = unionOf(given);
  return { ...UNIT_ROW, certain: bound, possible: bound, substituted: bound, rows: USUAL_GIVEN_ROWS, isUnit: false };
}

/** Rows are passed sideways into a node wherever that gives the same answer as evaluating it alone and joining. */
function planNode(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const occurrence = planning.occurrences.get(node);
  const shared = occurrence && planOccurrence(node, occurrence, input, required, planning);
  if (shared) return shared;
  const { properties } = input;
  if (properties.isUnit || node.kind === 'pattern' || node.kind === 'values' || node.kind === 'unnest') {
    return planSideways(node, input, required, planning);
  }
  const lateralReads = lateralReadsOf(node);
  if (overlaps(lateralReads, properties.possible)) {
    const unseen = differenceOf(variablesToHide(node, properties), lateralReads);
    return unseen.size === 0
      ? planSideways(node, input, required, planning)
      : planIsolated(node, unseen, input, required, planning);
  }
  if (node.kind === 'group') return planJoinWithGroup(node, input, required, planning);
  const { mentioned } = variablesOf(node);
  const isUnrelated = mentioned.size > 0 && !overlaps(mentioned, properties.possible);
  if (needsAllItsRows(node) || isUnrelated || (planning.eagerJoins && canFail(node))) {
    return planSeparately(node, input, required, planning);
  }
  const hidden = variablesToHide(node, properties);
  if (hidden.size === 0) return planSideways(node, input, required, planning);
  const isCorrelated = overlaps(mentioned, properties.substituted);
  return isCorrelated
    ? planIsolated(node, hidden, input, required, planning)
    : planSeparately(node, input, required, planning);
}

function planSideways(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  switch (node.kind) {
    case 'pattern':
      return planPattern(node, input, required, planning);
    case 'hasType':
      return planHasType(node, input, required, planning);
    case 'repeat':
      return planRepeat(node, input, required, planning);
    case 'pathSearch':
      return planPathSearch(node, input, required, planning);
    case 'unnest':
      return planUnnest(node, input, required, planning);
    case 'lateral':
      return planLateral(node, input, required, planning);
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
