import type { Algebra } from '../../algebra/algebra.js';
import { expressionsOf } from '../../algebra/traverse.js';
import { type Batches, only, unitBatch } from '../../evaluate/batch.js';
import { hashJoin } from '../../evaluate/joins/hash-join.js';
import type { Merge } from '../../evaluate/joins/merge.js';
import { type Nested, nestedJoin } from '../../evaluate/joins/nested.js';
import { canFail } from '../analysis/conditions.js';
import {
  differenceOf,
  intersectionOf,
  type Names,
  NO_NAMES,
  overlaps,
  unionOf,
  unionOfAll,
} from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { fanOut } from '../cost/cardinality.js';
import { describeNames } from '../describe.js';
import { type Pipeline, type RowProperties, type Stage, UNIT_ROW } from './pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

/** The incoming variables whose values would change what the node itself means, were it to see them. */
export function variablesToHide(node: Algebra, properties: RowProperties): Names {
  const read = expressionsOf(node).map(variablesIn);
  const unlessBoundBy = (names: Iterable<string>, input: Algebra): Names =>
    differenceOf(
      differenceOf(intersectionOf(names, properties.possible), properties.substituted),
      variablesOf(input).certain,
    );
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

export function estimateRows(node: Algebra, properties: RowProperties, planning: Planning): number {
  const bound = new Map(Array.from(properties.certain, (name) => [name, properties.rows]));
  return properties.rows * fanOut(node, bound, planning.statistics);
}

/** Evaluates the node once, by itself, and joins through a hash table. `overlapping` is as in `Merge`. */
export function planSeparately(
  node: Algebra,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
  overlapping?: Names,
): Pipeline {
  const { certain, possible } = variablesOf(node);
  const needed = intersectionOf(unionOf(required.needed, input.properties.possible), possible);
  const branch = planning.plan(node, input.branch(UNIT_ROW), {
    needed,
    repeatsMatter: required.repeatsMatter,
    limit: NO_LIMIT,
  });
  const right = { certain, possible, overlapping, build: () => branch.run(only(unitBatch())) };
  const { stage, prepare } = hashJoinStage(right, input.properties, required, planning);
  if (canFail(node)) planning.obligations?.push(prepare);
  return input.pipe(
    { ...stage, branches: [branch] },
    joinedWith(input.properties, node, estimateRows(node, input.properties, planning)),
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
  properties: RowProperties,
  required: RequiredProperties,
  { registers, context }: Planning,
): { stage: Stage; prepare: () => Promise<unknown> } {
  const keys = intersectionOf(right.certain, properties.certain);
  const unified = differenceOf(intersectionOf(right.possible, properties.possible), keys);
  const added = differenceOf(intersectionOf(right.possible, required.needed), properties.possible);
  const merge: Merge = {
    fromLeft: registers.ofAll(differenceOf(intersectionOf(required.needed, properties.possible), unified)),
    fromRight: registers.ofAll(added),
    unified: registers.ofAll(unified),
    overlapping:
      right.overlapping && !overlaps(keys, right.overlapping) ? registers.ofAll(right.overlapping) : undefined,
  };
  const firstOnly = !required.repeatsMatter && added.size === 0;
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
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { mentioned, possible } = variablesOf(node);
  const unified = intersectionOf(hidden, possible);
  const results = differenceOf(intersectionOf(required.needed, possible), unified);
  const { nested, branch } = nest(input, differenceOf(mentioned, hidden), planning, (start, tag) =>
    planning.plan(node, start, { ...required, needed: unionOf(results, unified, [tag]) }),
  );
  const operator = nestedJoin(nested, mergeOf(results, unified, required, planning));
  return input.pipe(
    { name: 'NestedJoin', operator, branches: [branch] },
    joinedWith(input.properties, node, branch.properties.rows),
  );
}

/** Plans a branch that is started with each incoming batch, of which it sees the `visible` variables and a tag. */
export function nest(
  input: Pipeline,
  visible: Names,
  { registers }: Planning,
  planBranch: (start: Pipeline, tag: string) => Pipeline,
): { nested: Nested; branch: Pipeline } {
  const { certain, possible, substituted } = input.properties;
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
export function mergeOf(results: Names, unified: Names, required: RequiredProperties, { registers }: Planning): Merge {
  const fromElsewhere = new Set(registers.ofAll(unionOf(results, unified)));
  return {
    fromLeft: registers.ofAll(required.needed).filter((register) => !fromElsewhere.has(register)),
    fromRight: registers.ofAll(results),
    unified: registers.ofAll(unified),
  };
}
