import type { Algebra, Operand, Repeat } from '../../../algebra/algebra.js';
import { distinct, exists, pattern, union, variable } from '../../../algebra/build.js';
import { differenceOf, intersectionOf, isSubset, NO_NAMES, unionOf } from '../../analysis/names.js';
import { variablesOf } from '../../analysis/variables.js';
import { reachOf } from '../../cost/cardinality.js';
import type { RepeatOperator } from '../../operators/operators.js';
import { planBinding, planConditions } from '../expressions.js';
import { estimateRows } from '../joins/isolation.js';
import type { PipelineBuilder } from '../pipeline.js';
import { alsoNeeding, joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from '../planning.js';

/** Plans a path or a multiplicity as a search from whichever end is cheaper. */
export function planRepeat(
  node: Repeat,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const isForward = goesForward(node, input, planning);
  const [first, last] = isForward ? [node.from, node.to] : [node.to, node.from];
  const [stepStart, stepEnd] = isForward ? [node.stepFrom, node.stepTo] : [node.stepTo, node.stepFrom];
  const start = first.kind === 'variable' ? first.name : registers.hiddenName('start');
  const end = last.kind === 'variable' && last.name !== start ? last.name : registers.hiddenName('end');

  const before = alsoNeeding(required, variablesOf(node).certain, [start, end]);
  let rows = first.kind === 'constant' ? planBinding(start, first, input, before, planning) : input;
  rows = planOrigins(node, start, stepStart, rows, before, planning);
  if (last.kind === 'constant' || last.name !== end) rows = planBinding(end, last, rows, before, planning);

  const tag = registers.hiddenName('row');
  const given = unionOf([stepStart, tag], node.carried);
  const counted = node.counted && required.repeatsMatter;
  const step = planning.plan(
    node.step,
    rows.branch({ certain: given, possible: given, substituted: NO_NAMES, rows: 1, isUnit: false }),
    { needed: new Set([stepEnd, tag]), repeatsMatter: counted, limit: NO_LIMIT },
  );

  const isEndBound = rows.properties.certain.has(end);
  const unified = new Set(!isEndBound && rows.properties.possible.has(end) ? [end] : []);
  const added = differenceOf(intersectionOf([end], required.needed), rows.properties.possible);
  const operator: RepeatOperator = {
    kind: 'repeat',
    first,
    last,
    isForward,
    origin: registers.ofAll([start, ...node.carried]),
    end: registers.of(end),
    isEndBound,
    step: step.build(),
    stepStart: registers.of(stepStart),
    stepEnd: registers.of(stepEnd),
    stepTag: registers.of(tag),
    min: node.min,
    max: node.max,
    counted,
    merge: {
      fromLeft: registers.ofAll(added),
      fromRight: registers.ofAll(differenceOf(intersectionOf(required.needed, rows.properties.possible), unified)),
      unified: registers.ofAll(unified),
    },
  };
  return rows.pipe(operator, joinedWith(input.properties, node, estimateRows(node, input.properties, planning)));
}

/** Each subject and each object of the active graph, any number of times. */
export function graphNodes(name: string, { registers }: Planning): Algebra {
  const other = (): Operand => variable(registers.hiddenName('any'));
  return union([pattern(variable(name), other(), other()), pattern(other(), other(), variable(name))]);
}

function goesForward(node: Repeat, { properties }: PipelineBuilder, { statistics }: Planning): boolean {
  const isKnown = (end: Operand): boolean => end.kind === 'constant' || properties.certain.has(end.name);
  if (!isKnown(node.from) || !isKnown(node.to)) return !isKnown(node.to);
  const origins = (end: Operand): number => (end.kind === 'constant' ? 1 : properties.rows);
  return (
    origins(node.from) * reachOf(node, 'forward', statistics) <=
    origins(node.to) * reachOf(node, 'backward', statistics)
  );
}

/** Makes sure that every row binds the start of its walks and the carried variables. */
function planOrigins(
  node: Repeat,
  start: string,
  stepStart: string,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  let rows = input;
  if (node.min === 0 && !rows.properties.certain.has(start)) {
    rows = planning.plan(distinct(graphNodes(start, planning), [start]), rows, required);
  } else if (node.min === 0 && node.onlyGraphNodes && !rows.properties.substituted.has(start)) {
    rows = planConditions([{ expression: exists(graphNodes(start, planning)) }], rows, required, planning);
  }
  if (isSubset([start, ...node.carried], rows.properties.certain)) return rows;

  // Every walk begins with a step, so the first steps tell where walks can start.
  const withStart = alsoNeeding(required, [stepStart]);
  const firstSteps = distinct(node.step, [stepStart, ...node.carried]);
  if (rows.properties.certain.has(start)) {
    return planning.plan(firstSteps, planBinding(stepStart, variable(start), rows, withStart, planning), required);
  }
  return planBinding(start, variable(stepStart), planning.plan(firstSteps, rows, withStart), required, planning);
}
