import type { Algebra, Operand, PathSearch } from '../../../algebra/algebra.js';
import { call, filter, variable } from '../../../algebra/build.js';
import { differenceOf, intersectionOf, NO_NAMES, unionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import type { PathSearchOperator, Pipeline } from '../../operators/operators.js';
import type { Register } from '../../operators/registers.js';
import { planBinding } from '../expressions.js';
import { estimateRows, mergeOf } from '../joins/isolation.js';
import { type PipelineBuilder, UNIT_ROW } from '../pipeline.js';
import { alsoNeeding, joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from '../planning.js';

/** Plans the step for each direction that the rows may call for. The operator chooses among them, row by row. */
export function planPathSearch(
  node: PathSearch,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const nameOf = (end: Operand): string => (end.kind === 'variable' ? end.name : registers.hiddenName('end'));
  const [from, to] = [nameOf(node.from), nameOf(node.to)];
  const before = alsoNeeding(required, variablesOf(node).certain, [from, to]);
  let rows = node.from.kind === 'constant' ? planBinding(from, node.from, input, before, planning) : input;
  if (node.to.kind === 'constant') rows = planBinding(to, node.to, rows, before, planning);
  const { certain, possible } = rows.properties;

  const produced = differenceOf(variablesOf(node).certain, intersectionOf([from, to], certain));
  const unified = intersectionOf(produced, possible);
  const results = differenceOf(intersectionOf(produced, required.needed), unified);
  const outputOf = (name: string | undefined): Register | undefined =>
    name !== undefined && (results.has(name) || unified.has(name)) ? registers.of(name) : undefined;

  const tag = registers.hiddenName('row');
  const mayLackBothEnds = !certain.has(from) && !certain.has(to);
  const operator: PathSearchOperator = {
    kind: 'pathSearch',
    search: node,
    from: registers.of(from),
    to: registers.of(to),
    path: outputOf(node.path),
    length: outputOf(node.length),
    cost: outputOf(node.cost),
    forward: possible.has(from) || mayLackBothEnds ? planSteps(node, node.stepFrom, tag, rows, planning) : undefined,
    backward: possible.has(to) || from === to ? planSteps(node, node.stepTo, tag, rows, planning) : undefined,
    starts: mayLackBothEnds ? planStep(node, rows.branch(UNIT_ROW), [node.stepFrom], planning) : undefined,
    step: {
      tag: registers.of(tag),
      from: registers.of(node.stepFrom),
      statement: registers.of(node.stepStatement),
      to: registers.of(node.stepTo),
      cost: node.stepCost === undefined ? undefined : registers.of(node.stepCost),
    },
    merge: mergeOf(results, unified, required, planning),
  };
  return rows.pipe(operator, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}

/** The steps of the nodes that are given in `start`, which is one of the step's ends. */
function planSteps(node: PathSearch, start: string, tag: string, rows: PipelineBuilder, planning: Planning): Pipeline {
  const given = new Set([start, tag]);
  const frontier = rows.branch({ certain: given, possible: given, substituted: NO_NAMES, rows: 1, isUnit: false });
  const end = start === node.stepFrom ? node.stepTo : node.stepFrom;
  const needed = [tag, node.stepStatement, end, ...(node.stepCost === undefined ? [] : [node.stepCost])];
  return planStep(node, frontier, needed, planning);
}

/** Without eager joins, a filter that can fail sees only the steps that the search meets, and not all that there are. */
function planStep(node: PathSearch, start: PipelineBuilder, needed: readonly string[], planning: Planning): Pipeline {
  const inside: Planning = { ...planning, eagerJoins: undefined };
  const required = { needed: unionOf(needed), repeatsMatter: false, limit: NO_LIMIT };
  return inside.plan(withBothEnds(node), start, required).build();
}

/** A row that leaves an end unbound is no step. Joined with the frontier, it would be a step from every node. */
function withBothEnds({ step, stepFrom, stepTo }: PathSearch): Algebra {
  const uncertain = differenceOf([stepFrom, stepTo], variablesOf(step).certain);
  return filter(step, ...Array.from(uncertain, (name) => call('BOUND', variable(name))));
}
