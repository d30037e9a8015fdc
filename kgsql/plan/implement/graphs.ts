import type { TermId } from '../../../core/terms/term-id.js';
import type { Graph, Operand, Service } from '../../algebra/algebra.js';
import type { Operator } from '../../evaluate/batch.js';
import type { Context } from '../../evaluate/context.js';
import { eachGraph } from '../../evaluate/patterns/each-graph.js';
import { service } from '../../evaluate/patterns/service.js';
import { unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { describeExpression } from '../describe.js';
import { planBinding } from './expressions.js';
import { estimateRows } from './isolation.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, joinedWith, type Planning, queryLog, type RequiredProperties } from './planning.js';

const MAX_EXPLAINED_GRAPHS = 3;

export function planGraph(node: Graph, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const { registers, namedGraphs } = planning;
  const before = alsoNeeding(required, variablesOf(node).mentioned);
  const { rows, name } = inVariable(node.name, input, before, planning);
  const { certain, possible } = rows.properties;
  const branches: Pipeline[] = [];
  const planFor = (graph: TermId, context: Context): Operator => {
    // These plans are made as the query runs, so each fulfils its own obligations.
    const inside: Planning = {
      ...planning,
      context,
      activeGraphs: { kind: 'listed', graphs: [graph] },
      obligations: planning.obligations && [],
    };
    const start = rows.branch({
      certain: unionOf(certain, [name]),
      possible: unionOf(possible, [name]),
      isUnit: false,
    });
    const branch = inside.plan(node.input, start, required);
    if (branches.length < MAX_EXPLAINED_GRAPHS) branches.push(branch);
    return async function* (batches) {
      for (const fulfil of inside.obligations ?? []) await fulfil();
      yield* branch.run(batches);
    };
  };
  const operator = eachGraph(
    {
      name: registers.of(name),
      listed: namedGraphs.kind === 'listed' ? namedGraphs.graphs : undefined,
      planFor,
      passed: registers.ofAll(before.needed),
      kept: registers.ofAll(required.needed),
    },
    planning.context,
  );
  const stage = { name: 'Graph', detail: () => describeExpression(node.name), operator, branches };
  return rows.pipe(stage, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}

export function planService(
  node: Service,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { registers, context } = planning;
  const before = alsoNeeding(required, node.variables);
  const { rows, name } = inVariable(node.endpoint, input, before, planning);
  const { queries, trace } = queryLog(planning);
  const operator = service(
    {
      service: node,
      endpoint: registers.of(name),
      registers: registers.ofAll(node.variables),
      passed: registers.ofAll(before.needed),
      trace,
    },
    context,
  );
  const stage = { name: 'Service', detail: () => describeExpression(node.endpoint), operator, queries };
  return rows.pipe(stage, joinedWith(input.properties, node, input.properties.rows));
}

function inVariable(
  operand: Operand,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): { rows: Pipeline; name: string } {
  if (operand.kind === 'variable') return { rows: input, name: operand.name };
  const name = planning.registers.hiddenName('name');
  return { rows: planBinding(name, operand, input, required, planning), name };
}
