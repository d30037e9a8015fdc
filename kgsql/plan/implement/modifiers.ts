import type { Distinct, OrderBy, Project, Slice } from '../../algebra/algebra.js';
import { differenceOf, intersectionOf, isSubset, type Names, NO_NAMES, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import type { OrderKey, SortOperator } from '../operators/modifiers.js';
import { planWhole } from '../pushdown/pushdown.js';
import { rankedGroupsOf, rankingOf } from '../pushdown/ranking.js';
import { planBinding, planColumns } from './expressions.js';
import { planGroup } from './group.js';
import { mergeOf, nest, planSeparately } from './joins/isolation.js';
import type { PipelineBuilder } from './pipeline.js';
import { alsoNeeding, joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

export function planProject(
  node: Project | Distinct,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const { input: where, variables } = node.kind === 'distinct' ? node.input : node;
  const { certain, possible, mentioned } = variablesOf(node);
  const isDistinct = node.kind === 'distinct' && required.repeatsMatter;
  const results = isDistinct ? possible : intersectionOf(required.needed, possible);
  const planRows = (start: PipelineBuilder, needed: Names): PipelineBuilder => {
    const repeatsMatter = required.repeatsMatter && !isDistinct;
    const rows = planWhole(where, start, { ...required, needed, repeatsMatter }, planning);
    return rows.pipe({ kind: isDistinct ? 'distinct' : 'project', variables, kept: registers.ofAll(needed) });
  };

  if (input.properties.isUnit) return planRows(input, results).assuming({ certain, possible });
  // An incoming value could bind a variable that the subquery leaves unbound, and so change which rows are distinct.
  if (isDistinct && !isSubset(intersectionOf(possible, input.properties.possible), certain))
    return planSeparately(node, input, required, planning);
  const { nested, rows } = nest(input, mentioned, planning, (start, tag) => planRows(start, unionOf(results, [tag])));
  const merge = mergeOf(differenceOf(results, input.properties.certain), NO_NAMES, required, planning);
  return input.pipe({ kind: 'nestedJoin', label: 'Subquery', nested, merge }, joinedWith(input.properties, node, rows));
}

export function planSlice(
  node: Slice,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { offset, limit } = node;
  const below = node.input.kind === 'project' ? node.input.input : node.input;
  const limited = below.kind === 'distinct' ? undefined : below;
  const rows = planning.plan(node.input, input, {
    needed: required.needed,
    repeatsMatter: true,
    limit: offset + limit,
    limited,
  });
  return rows.pipe({ kind: 'slice', offset, limit }, { rows: Math.min(rows.properties.rows, limit) });
}

export function planOrderBy(
  node: OrderBy,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const { registers } = planning;
  const expressions = node.keys.map(({ expression }) => expression);
  const limit = required.limited === node ? required.limit : NO_LIMIT;
  const planRows = (wanted: RequiredProperties): PipelineBuilder => planRanked(node, limit, input, wanted, planning);
  const sortId = registers.newSortId();
  const keyIn = (name: string, index: number): OrderKey => ({ ...node.keys[index], register: registers.of(name) });
  const isWorthPruning = limit < NO_LIMIT && expressions.slice(1).some(({ kind }) => kind !== 'variable');
  const pruneBy = (name: string, rows: PipelineBuilder, wanted: RequiredProperties): PipelineBuilder =>
    rows.pipe({ kind: 'prune', sortId, key: keyIn(name, 0), kept: registers.ofAll(wanted.needed) });
  const unlimited = { ...required, limit: NO_LIMIT };
  const { rows, names } = planColumns(expressions, unlimited, planning, planRows, isWorthPruning ? pruneBy : undefined);
  const operator: SortOperator = {
    kind: 'sort',
    sortId,
    keys: names.map(keyIn),
    after: node.after,
    limit,
    kept: registers.ofAll(unionOf(intersectionOf(required.needed, rows.properties.possible), names)),
  };
  return rows.pipe(operator, { rows: Math.min(rows.properties.rows, limit) });
}

/** Plans the rows to be sorted. A source that solves them in one call may leave out those that cannot be among the first. */
function planRanked(
  node: OrderBy,
  limit: number,
  input: PipelineBuilder,
  required: RequiredProperties,
  planning: Planning,
): PipelineBuilder {
  const ranked = rankedGroupsOf(node, limit, planning);
  if (!ranked) return planWhole(node.input, input, required, planning, { best: rankingOf(node, limit, planning) });
  const everything = alsoNeeding(required, variablesOf(node.input).possible);
  return ranked.bindings.reduce(
    (rows, { variable, expression }) => planBinding(variable, expression, rows, everything, planning),
    planGroup(ranked.group, input, planning, ranked.best),
  );
}
