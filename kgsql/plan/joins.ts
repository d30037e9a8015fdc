import type { Term } from '../../storage/term.js';
import { UNBOUND } from '../../storage/term-id.js';
import type { Algebra, Condition, Values } from '../algebra/algebra.js';
import { type Batch, type Batches, batchOf } from '../evaluate/batch.js';
import { distinct } from '../evaluate/modifiers.js';
import { isMovable, isVolatile, withoutIdleShortcuts } from './conditions.js';
import { describeNames } from './describe.js';
import { planConditions } from './expressions.js';
import { estimateRows, hashJoinStage } from './isolation.js';
import type { JoinStep } from './join-order.js';
import { orderSteps, readBy } from './join-steps.js';
import { isSubset, type Names, unite, within } from './names.js';
import { planPattern } from './patterns.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, type Demand, joinedWith, type Planning } from './planning.js';
import { leadingConjunction, planConjunction, pushDown } from './pushdown.js';
import { variablesOf } from './variables.js';

/** Dropping repeats between joins only saves work, so it gets little memory. */
const MOST_REMEMBERED = 1_000_000;
const CELLS_PER_BATCH = 2048;

/** Joins the parts of a node in the cheapest order, and applies each condition as soon as it can be decided. */
export function planJoin(
  node: Algebra,
  conditions: readonly Condition[],
  input: Pipeline,
  demand: Demand,
  planning: Planning,
): Pipeline {
  const pushed = pushDown({ kind: 'filter', input: node, conditions }, input, demand, planning);
  if (pushed) return pushed;
  const steps = orderSteps(node, conditions.filter(isMovable), input.flow, planning);
  const placed = new Set(steps.slice(0, -1).flatMap((step) => step.conditions));
  const last = withoutIdleShortcuts(conditions.filter((condition) => !placed.has(condition)));
  const repeatsMatter = demand.repeatsMatter || last.some(({ expression }) => isVolatile(expression));
  const neededAfter = neededAfterEach(steps, unite(demand.needed, readBy(last)));

  let pipeline = input;
  for (let index = 0; index < steps.length; ) {
    const solvable = leadingConjunction(steps.slice(index), pipeline.flow, planning);
    const taken = steps.slice(index, index + Math.max(1, solvable.length));
    index += taken.length;
    const { input: part, rows } = taken[taken.length - 1];
    const due = taken.flatMap((step) => step.conditions).filter((condition) => placed.has(condition));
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

export function planValues(node: Values, input: Pipeline, demand: Demand, planning: Planning): Pipeline {
  const { source, budget } = planning.context;
  const idOf = (term: Term | undefined): number => (term === undefined ? UNBOUND : source.terms.idOf(term));
  const registers = planning.registers.ofAll(node.variables);
  const rowsPerBatch = Math.ceil(CELLS_PER_BATCH / Math.max(1, registers.length));
  // Terms are resolved as their rows are first wanted, as there may be millions.
  const batches: Batch[] = [];
  async function* build(): Batches {
    for (let index = 0; index * rowsPerBatch < node.rows.length; index++) {
      if (budget.shouldPause()) await budget.pause();
      if (index === batches.length) {
        const rows = node.rows.slice(index * rowsPerBatch, (index + 1) * rowsPerBatch);
        const columns = registers.map((_, column) => new Float64Array(rows.map((row) => idOf(row[column]))));
        batches.push(batchOf(rows.length, registers, columns));
      }
      yield batches[index];
    }
  }
  const operator = input.flow.isUnit
    ? build
    : hashJoinStage({ ...variablesOf(node), build }, input.flow, demand, planning).stage.operator;
  const stage = { name: 'Values', detail: () => describeNames(node.variables), operator };
  return input.pipe(stage, joinedWith(input.flow, node, estimateRows(node, input.flow, planning)));
}

/** For each step, the variables that are read after it and its conditions. */
function neededAfterEach(steps: readonly JoinStep[], atEnd: Names): Names[] {
  const needed: Names[] = [];
  let later = atEnd;
  for (let index = steps.length - 1; index >= 0; index--) {
    needed[index] = later;
    if (index > 0) later = unite(later, variablesOf(steps[index].input).mentioned, readBy(steps[index].conditions));
  }
  return needed;
}

function withFewerRepeats(input: Pipeline, demand: Demand, { registers, context }: Planning): Pipeline {
  const live = within(demand.needed, input.flow.possible);
  const operator = distinct(registers.ofAll(live), context.budget, MOST_REMEMBERED);
  return input.pipe({ name: 'Reduce', detail: () => describeNames(live), operator });
}
