import type { Algebra } from '../../../algebra/algebra.js';
import { expressionsOf } from '../../../algebra/traverse.js';
import { canFail } from '../../analysis/conditions.js';
import { lateralReadsOf } from '../../analysis/lateral.js';
import {
  differenceOf,
  intersectionOf,
  type Names,
  NO_NAMES,
  overlaps,
  unionOf,
  unionOfAll,
} from '../../analysis/names.js';
import { variablesIn, variablesOf } from '../../analysis/variables.js';
import { fanOut } from '../../cost/cardinality.js';
import type { HashJoinOperator, Nested } from '../../operators/operators.js';
import type { JoinKeys, Merge } from '../../operators/registers.js';
import { type PipelineBuilder, type RowProperties, UNIT_ROW } from '../pipeline.js';
import { domainsOf, joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from '../planning.js';

/** Whether the node's result depends on all the rows of its input, so that incoming rows must not be passed into it. */
export function needsAllItsRows(node: Algebra): boolean {
  return node.kind === 'group' || node.kind === 'orderBy' || node.kind === 'slice';
}

/** The incoming variables whose values would change what the node itself means, were it to see them. */
export function variablesToHide(node: Algebra, incoming: RowProperties): Names {
  const read = expressionsOf(node).map(variablesIn);
  const unlessBoundBy = (names: Iterable<string>, input: Algebra): Names =>
    differenceOf(
      differenceOf(intersectionOf(names, incoming.possible), incoming.substituted),
      variablesOf(input).certain,
    );
  switch (node.kind) {
    case 'filter':
    case 'extend':
      return unlessBoundBy(unionOfAll(read), node.input);
    case 'leftJoin':
    case 'minus':
      return unlessBoundBy(unionOf(variablesOf(node.right).mentioned, ...read), node.left);
    case 'lateral':
      return unlessBoundBy(intersectionOf(lateralReadsOf(node.right), variablesOf(node.left).possible), node.left);
    // These only join with the incoming rows.
    case 'pattern':
    case 'hasType':
    case 'repeat':
    case 'pathSearch':
    case 'unnest':
    case 'values':
    case 'join':
    case 'union':
    case 'graph':
    case 'service':
      return NO_NAMES;
    // A subquery hides the variables that it does not select, and the others here need all their rows.
    case 'project':
    case 'distinct':
    case 'group':
    case 'orderBy':
    case 'slice':
      return NO_NAMES;
  }
}

export function estimateRows(node: Algebra, properties: RowProperties, planning: Planning): number {
  const bound = domainsOf(variablesOf(node).mentioned, properties, planning);
  return properties.rows * fanOut(node, bound, planning.statistics);
}

/** Evaluates the node once, by itself, and joins through a hash table. `overlapping` is as in `Merge`. */
export function planSeparately(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  overlapping?: Names,
): PipelineBuilder {
  const operator = planHashJoin(node, input, required, planning, overlapping);
  if (canFail(node)) planning.eagerJoins?.push(operator);
  return input.pipe(operator, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}

export function planHashJoin(
  node: Algebra,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
  overlapping?: Names,
): HashJoinOperator {
  const { certain, possible } = variablesOf(node);
  const needed = intersectionOf(unionOf(required.needed, input.properties.possible), possible);
  const branch = planning.plan(node, input.branch(UNIT_ROW), {
    needed,
    repeatsMatter: required.repeatsMatter,
    limit: NO_LIMIT,
  });
  const join = joinKeys({ certain, possible, overlapping }, input.properties, required, planning);
  return { kind: 'hashJoin', right: branch.build(), join };
}

interface RightSide {
  readonly certain: Names;
  readonly possible: Names;
  readonly overlapping?: Names | undefined;
}

/** How a hash join matches incoming rows with those of its right side. */
export function joinKeys(
  right: RightSide,
  properties: RowProperties,
  required: RequiredProperties,
  { registers }: Planning,
): JoinKeys {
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
  return { keys: registers.ofAll(keys), merge, firstOnly: !required.repeatsMatter && added.size === 0 };
}

/** Evaluates the node for each incoming row, but without the hidden variables, which are compared afterwards. */
export function planIsolated(
  node: Algebra,
  hidden: Names,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { mentioned, possible } = variablesOf(node);
  const unified = intersectionOf(hidden, possible);
  const results = differenceOf(intersectionOf(required.needed, possible), unified);
  const { nested, rows } = nest(input, differenceOf(mentioned, hidden), planning, (start, tag) =>
    planning.plan(node, start, { ...required, needed: unionOf(results, unified, [tag]) }),
  );
  const merge = mergeOf(results, unified, required, planning);
  return input.pipe(
    { kind: 'nestedJoin', label: 'NestedJoin', nested, merge },
    joinedWith(input.properties, node, rows),
  );
}

/** Plans a branch that is started with each incoming batch, of which it sees the `visible` variables and a tag. */
export function nest(
  input: PipelineBuilder,
  visible: Names,
  { registers }: Planning,
  planBranch: (start: PipelineBuilder, tag: string) => PipelineBuilder,
): { nested: Nested; rows: number } {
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
  return {
    rows: branch.properties.rows,
    nested: { pipeline: branch.build(), passed: registers.ofAll(passed), tag: registers.of(tag) },
  };
}

/** A merge that takes `results` from the nested side, and the other needed variables from the incoming row. */
export function mergeOf(results: Names, unified: Names, required: RequiredProperties, { registers }: Planning): Merge {
  const fromElsewhere = new Set(registers.ofAll(unionOf(results, unified)));
  return {
    fromLeft: registers.ofAll(required.needed).filter((register) => !fromElsewhere.has(register)),
    fromRight: registers.ofAll(results),
    unified: registers.ofAll(unified),
  };
}
