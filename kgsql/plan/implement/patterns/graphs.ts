import type { Graph, Operand, Service } from '../../../algebra/algebra.js';
import { unionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import type { GraphOperator, HashJoinOperator } from '../../operators/operators.js';
import type { ServiceOperator } from '../../operators/patterns.js';
import { planBinding } from '../expressions.js';
import { estimateRows } from '../joins/isolation.js';
import type { PipelineBuilder } from '../pipeline.js';
import { alsoNeeding, joinedWith, type Planning, type RequiredProperties } from '../planning.js';

export function planGraph(
  node: Graph,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const before = alsoNeeding(required, variablesOf(node).mentioned);
  const { rows, name } = inVariable(node.name, input, before, planning);
  const { certain, possible } = rows.properties;
  const start = rows.branch({ certain: unionOf(certain, [name]), possible: unionOf(possible, [name]), isUnit: false });
  // The body is instantiated anew for each graph, so it has eager joins of its own.
  const eagerJoins: HashJoinOperator[] = [];
  const inside: Planning = { ...planning, eagerJoins: planning.eagerJoins && eagerJoins };
  const operator: GraphOperator = {
    kind: 'graph',
    name: node.name,
    register: registers.of(name),
    passed: registers.ofAll(before.needed),
    kept: registers.ofAll(required.needed),
    body: { pipeline: inside.plan(node.input, start, required).build(), eagerJoins },
  };
  return rows.pipe(operator, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}

export function planService(
  node: Service,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const before = alsoNeeding(required, node.variables);
  const { rows, name } = inVariable(node.endpoint, input, before, planning);
  const operator: ServiceOperator = {
    kind: 'service',
    service: node,
    endpoint: registers.of(name),
    registers: registers.ofAll(node.variables),
    passed: registers.ofAll(before.needed),
  };
  return rows.pipe(operator, joinedWith(input.properties, node, input.properties.rows));
}

/** Puts a constant in a hidden variable, so that an operator need only read registers. */
function inVariable(
  operand: Operand,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): { rows: PipelineBuilder; name: string } {
  if (operand.kind === 'variable') return { rows: input, name: operand.name };
  const name = planning.registers.hiddenName('name');
  return { rows: planBinding(name, operand, input, required, planning), name };
}
