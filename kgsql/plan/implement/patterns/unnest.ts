import type { Lateral, Unnest } from '../../../algebra/algebra.js';
import { isVolatile } from '../../analysis/conditions.js';
import { lateralReadsOf } from '../../analysis/lateral.js';
import { differenceOf, intersectionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import type { UnnestOperator } from '../../operators/patterns.js';
import { planColumns } from '../expressions.js';
import { estimateRows } from '../joins/isolation.js';
import type { PipelineBuilder } from '../pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from '../planning.js';

export function planLateral(
  { left, right }: Lateral,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const rows = planning.plan(left, input, alsoNeeding(required, variablesOf(right).mentioned));
  return planning.plan(right, rows, required);
}

export function planUnnest(
  node: Unnest,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const { possible, isUnit } = input.properties;
  const { rows, names } = planColumns(node.args, alsoNeeding(required, node.variables), planning, () => input);
  const shared = intersectionOf(node.variables, possible);
  const operator: UnnestOperator = {
    kind: 'unnest',
    unnest: node,
    args: registers.ofAll(names),
    columns: node.variables.map((name) =>
      required.needed.has(name) || shared.has(name) ? registers.of(name) : undefined,
    ),
    shared: registers.ofAll(shared),
    passed: registers.ofAll(differenceOf(intersectionOf(required.needed, possible), shared)),
    tag: registers.of(registers.hiddenName('call')),
    isReused: !isUnit && lateralReadsOf(node).size === 0 && !node.args.some(isVolatile),
  };
  return rows.pipe(operator, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}
