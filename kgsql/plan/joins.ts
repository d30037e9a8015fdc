import type { Algebra, Condition, Values } from '../algebra/algebra.js';
import type { Batches } from '../evaluate/batch.js';
import { distinct } from '../evaluate/modifiers.js';
import { ValueRows } from '../evaluate/values.js';
import { isMovable, isVolatile, withoutIdleShortcuts } from './conditions.js';
import { describeNames } from './describe.js';
import { planConditions } from './expressions.js';
import { estimateRows, hashJoinStage } from './isolation.js';
import type { JoinStep } from './join-order.js';
import { orderSteps, readBy } from './join-steps.js';
import { intersectionOf, isSubset, type Names, unionOf } from './names.js';
import { planPattern } from './patterns.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from './planning.js';
import { leadingConjunction, planConjunction, pushDown } from './pushdown.js';
import { variablesOf } from './variables.js';

/** Dropping repeats between joins only saves work, so it gets little memory. */
const MAX_REMEMBERED = 1_000_000;

/** Joins the parts of a node in the cheapest order, and applies each condition as soon as it can be decided. */
export function planJoin(
  node: Algebra,
  conditions: readonly Condition[],
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
): Pipeline {
  const pushed = pushDown({ kind: 'filter', input: node, conditions }, input, demand, planning);
  if (pushed) return pushed;
  const steps = orderSteps(node, conditions.filter(isMovable), input.flow, planning);
  const placed = new Set(conditionsOf(steps.slice(0, -1)));
  const last = withoutIdleShortcuts(conditions.filter((condition) => !placed.has(condition)));
  const repeatsMatter = demand.repeatsMatter || last.some(({ expression }) => isVolatile(expression));
  const neededAfter = neededAfterEach(steps, unionOf(demand.needed, readBy(last)));

  let pipeline = input;
  for (let index = 0; index < steps.length; ) {
    const solvable = leadingConjunction(steps.slice(index), pipeline.flow, planning);
    const taken = steps.slice(index, index + Math.max(1, solvable.length));
    index += taken.length;
    const { input: part, rows } = taken[taken.length - 1];
    const due = conditionsOf(taken).filter((condition) => placed.has(condition));
    const afterConditions = { ...demand, repeatsMatter, needed: neededAfter[index - 1] };
    const afterJoin = alsoNeeding(afterConditions, readBy(due));

    if (solvable.length > 0) {
      pipeline = planConjunction(solvable, due, pipeline, afterConditions, planning);
    } else {
      if (part.kind === 'pattern') pipeline = planPattern(part, pipeline, afterJoin, planning, rows);
      else pipeline = planning.plan(part, pipeline, afterJoin);
      pipeline = planConditions(due, pipeline, afterConditions, planning);
    }

    const hasSpentVariable = !isSubset(variablesOf(part).possible, afterConditions.needed);
    if (!repeatsMatter && hasSpentVariable && index < steps.length)
      pipeline = withFewerRepeats(pipeline, afterConditions, planning);
  }
  return planConditions(last, pipeline, demand, planning);
}

export function planValues(node: Values, input: Pipeline, demand: RequiredProperties, planning: Planning): Pipeline {
  const rows = new ValueRows(node.rows, planning.registers.ofAll(node.variables), planning.context);
  const build = (): Batches => rows;
  const operator = input.flow.isUnit
    ? build
    : hashJoinStage({ ...variablesOf(node), build }, input.flow, demand, planning).stage.operator;
  const stage = { name: 'Values', detail: () => describeNames(node.variables), operator };
  return input.pipe(stage, joinedWith(input.flow, node, estimateRows(node, input.flow, planning)));
}

function conditionsOf(steps: readonly JoinStep[]): Condition[] {
  const conditions: Condition[] = [];
  for (const step of steps) conditions.push(...step.conditions);
  return conditions;
}

/** For each step, the variables that are read after it and its conditions. */
function neededAfterEach(steps: readonly JoinStep[], atEnd: Names): Names[] {
  const needed: Names[] = [];
  let later = atEnd;
  for (let index = steps.length - 1; index >= 0; index--) {
    needed[index] = later;
    if (index > 0) later = unionOf(later, variablesOf(steps[index].input).mentioned, readBy(steps[index].conditions));
  }
  return needed;
}

function withFewerRepeats(input: Pipeline, demand: RequiredProperties, { registers, context }: Planning): Pipeline {
  const live = intersectionOf(demand.needed, input.flow.possible);
  const operator = distinct(registers.ofAll(live), context.budget, MAX_REMEMBERED);
  return input.pipe({ name: 'Reduce', detail: () => describeNames(live), operator });
}
