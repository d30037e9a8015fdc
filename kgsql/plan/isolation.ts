import type { Algebra } from '../algebra/algebra.js';
import { expressionsOf } from '../algebra/traverse.js';
import { type Batches, only, unitBatch } from '../evaluate/batch.js';
import { hashJoin } from '../evaluate/hash-join.js';
import type { Merge } from '../evaluate/merge.js';
import { type Nested, nestedJoin } from '../evaluate/nested.js';
import { fanOut } from './cardinality.js';
import { canFail } from './conditions.js';
import { describeNames } from './describe.js';
import { differenceOf, intersectionOf, type Names, NO_NAMES, overlaps, unionOf, unionOfAll } from './names.js';
import { type Pipeline, type RowProperties, type Stage, UNIT_FLOW } from './pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';
import { variablesIn, variablesOf } from './variables.js';

/** The incoming variables whose values would change what the node itself means, were it to see them. */
export function variablesToHide(node: Algebra, flow: RowProperties): Names {
  const read = expressionsOf(node).map(variablesIn);
  const unlessBoundBy = (names: Iterable<string>, input: Algebra): Names =>
    differenceOf(differenceOf(intersectionOf(names, flow.possible), flow.substituted), variablesOf(input).certain);
  switch (node.kind) {
    case 'filter':
    case 'extend':
      return unlessBoundBy(unionOfAll(read), node.input);
    case 'leftJoin':
    case 'minus':
      return unlessBoundBy(unionOf(variablesOf(node.right).mentioned, ...read), node.left);
    default:
      return NO_NAMES;
  }
}

export function estimateRows(node: Algebra, flow: RowProperties, planning: Planning): number {
  const bound = new Map(Array.from(flow.certain, (name) => [name, flow.rows]));
  return flow.rows * fanOut(node, bound, planning.statistics);
}

/** Evaluates the node once, by itself, and joins through a hash table. `overlapping` is as in `Merge`. */
export function planSeparately(
  node: Algebra,
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
  overlapping?: Names,
): Pipeline {
  const { certain, possible } = variablesOf(node);
  const needed = intersectionOf(unionOf(demand.needed, input.flow.possible), possible);
  const branch = planning.plan(node, input.branch(UNIT_FLOW), {
    needed,
    repeatsMatter: demand.repeatsMatter,
    limit: NO_LIMIT,
  });
  const right = { certain, possible, overlapping, build: () => branch.run(only(unitBatch())) };
  const { stage, prepare } = hashJoinStage(right, input.flow, demand, planning);
  if (canFail(node)) planning.obligations?.push(prepare);
  return input.pipe(
    { ...stage, branches: [branch] },
    joinedWith(input.flow, node, estimateRows(node, input.flow, planning)),
  );
}

interface RightSide {
  readonly certain: Names;
  readonly possible: Names;
  readonly overlapping?: Names | undefined;
  readonly build: () => Batches;
}

export function hashJoinStage(
  right: RightSide,
  flow: RowProperties,
  demand: RequiredProperties,
  { registers, context }: Planning,
): { stage: Stage; prepare: () => Promise<unknown> } {
  const keys = intersectionOf(right.certain, flow.certain);
  const unified = differenceOf(intersectionOf(right.possible, flow.possible), keys);
  const added = differenceOf(intersectionOf(right.possible, demand.needed), flow.possible);
  const merge: Merge = {
    fromLeft: registers.ofAll(differenceOf(intersectionOf(demand.needed, flow.possible), unified)),
    fromRight: registers.ofAll(added),
    unified: registers.ofAll(unified),
    overlapping:
      right.overlapping && !overlaps(keys, right.overlapping) ? registers.ofAll(right.overlapping) : undefined,
  };
  const firstOnly = !demand.repeatsMatter && added.size === 0;
  const { operator, prepare } = hashJoin(
    { build: right.build, keys: registers.ofAll(keys), merge, firstOnly },
    context.budget,
  );
  return { stage: { name: 'HashJoin', detail: () => describeNames(keys), operator }, prepare };
}

/** Evaluates the node for each incoming row, but without the hidden variables, which are compared afterwards. */
export function planIsolated(
  node: Algebra,
  hidden: Names,
  input: Pipeline,
  demand: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { mentioned, possible } = variablesOf(node);
  const unified = intersectionOf(hidden, possible);
  const results = differenceOf(intersectionOf(demand.needed, possible), unified);
  const { nested, branch } = nest(input, differenceOf(mentioned, hidden), planning, (start, tag) =>
    planning.plan(node, start, { ...demand, needed: unionOf(results, unified, [tag]) }),
  );
  const operator = nestedJoin(nested, mergeOf(results, unified, demand, planning));
  return input.pipe(
    { name: 'NestedJoin', operator, branches: [branch] },
    joinedWith(input.flow, node, branch.flow.rows),
  );
}

/** Plans a branch that is started with each incoming batch, of which it sees the `visible` variables and a tag. */
export function nest(
  input: Pipeline,
  visible: Names,
  { registers }: Planning,
  planBranch: (start: Pipeline, tag: string) => Pipeline,
): { nested: Nested; branch: Pipeline } {
  const { certain, possible, substituted } = input.flow;
  const tag = registers.hiddenName('row');
  const passed = intersectionOf(visible, possible);
  const start = input.branch({
    certain: unionOf(intersectionOf(passed, certain), [tag]),
    possible: unionOf(passed, [tag]),
    substituted: intersectionOf(passed, substituted),
    isUnit: false,
  });
  const branch = planBranch(start, tag);
  return { branch, nested: { plan: branch.run, passed: registers.ofAll(passed), tag: registers.of(tag) } };
}

/** The nested side gives `results`, and the enclosing side the rest of what is needed. */
export function mergeOf(results: Names, unified: Names, demand: RequiredProperties, { registers }: Planning): Merge {
  const fromElsewhere = new Set(registers.ofAll(unionOf(results, unified)));
  return {
    fromLeft: registers.ofAll(demand.needed).filter((register) => !fromElsewhere.has(register)),
    fromRight: registers.ofAll(results),
    unified: registers.ofAll(unified),
  };
}
