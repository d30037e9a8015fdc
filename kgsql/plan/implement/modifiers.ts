import { UNBOUND } from '../../../core/terms/term-id.js';
import type { Distinct, OrderBy, Project, Slice } from '../../algebra/algebra.js';
import { nestedJoin } from '../../evaluate/joins/nested.js';
import { distinct, project, slice } from '../../evaluate/modifiers/modifiers.js';
import { prune, sort, type Threshold } from '../../evaluate/modifiers/sort.js';
import { differenceOf, intersectionOf, isSubset, type Names, NO_NAMES, unionOf } from '../analysis/names.js';
import { variablesOf } from '../analysis/variables.js';
import { describeExpression, describeNames } from '../describe.js';
import { planWhole } from '../pushdown/pushdown.js';
import { rankedGroupsOf, rankingOf } from '../pushdown/ranking.js';
import { planBinding, planColumns } from './expressions.js';
import { planGroup } from './group.js';
import { mergeOf, nest, planSeparately } from './isolation.js';
import type { Pipeline } from './pipeline.js';
import { alsoNeeding, joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

export function planProject(
  node: Project | Distinct,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { registers, context } = planning;
  const { input: where, variables } = node.kind === 'distinct' ? node.input : node;
  const { certain, possible, mentioned } = variablesOf(node);
  const isDistinct = node.kind === 'distinct' && required.repeatsMatter;
  const results = isDistinct ? possible : intersectionOf(required.needed, possible);
  const planRows = (start: Pipeline, needed: Names): Pipeline => {
    const repeatsMatter = required.repeatsMatter && !isDistinct;
    const rows = planWhole(where, start, { ...required, needed, repeatsMatter }, planning);
    const operator = isDistinct ? distinct(registers.ofAll(needed), context.budget) : project(registers.ofAll(needed));
    return rows.pipe({ name: isDistinct ? 'Distinct' : 'Project', detail: () => describeNames(variables), operator });
  };

  if (input.properties.isUnit) return planRows(input, results).assuming({ certain, possible });
  // An incoming value would fill a gap in a row, and so change which rows are distinct.
  if (isDistinct && !isSubset(intersectionOf(possible, input.properties.possible), certain))
    return planSeparately(node, input, required, planning);
  const { nested, branch } = nest(input, mentioned, planning, (start, tag) => planRows(start, unionOf(results, [tag])));
  const operator = nestedJoin(
    nested,
    mergeOf(differenceOf(results, input.properties.certain), NO_NAMES, required, planning),
  );
  return input.pipe(
    { name: 'Subquery', operator, branches: [branch] },
    joinedWith(input.properties, node, branch.properties.rows),
  );
}

export function planSlice(node: Slice, input: Pipeline, required: RequiredProperties, planning: Planning): Pipeline {
  const { offset, limit } = node;
  const below = node.input.kind === 'project' ? node.input.input : node.input;
  const limited = below.kind === 'distinct' ? undefined : below;
  const rows = planning.plan(node.input, input, {
    needed: required.needed,
    repeatsMatter: true,
    limit: offset + limit,
    limited,
  });
  const detail = (): string =>
    [offset > 0 ? `OFFSET ${offset}` : '', limit < NO_LIMIT ? `LIMIT ${limit}` : ''].join(' ').trim();
  return rows.pipe(
    { name: 'Slice', detail, operator: slice(offset, limit) },
    { rows: Math.min(rows.properties.rows, limit) },
  );
}

export function planOrderBy(
  node: OrderBy,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const { registers, context } = planning;
  const expressions = node.keys.map(({ expression }) => expression);
  const limit = required.limited === node ? required.limit : NO_LIMIT;
  const planRows = (wanted: RequiredProperties): Pipeline => planRanked(node, limit, input, wanted, planning);
  const threshold: Threshold = {};
  const isWorthPruning = limit < NO_LIMIT && expressions.slice(1).some(({ kind }) => kind !== 'variable');
  const pruneBy = (name: string, rows: Pipeline, wanted: RequiredProperties): Pipeline => {
    const key = { register: registers.of(name), descending: node.keys[0].descending };
    const operator = prune(key, threshold, registers.ofAll(wanted.needed), context);
    return rows.pipe({ name: 'Prune', detail: () => describeExpression(expressions[0]), operator });
  };
  const unlimited = { ...required, limit: NO_LIMIT };
  const { rows, names } = planColumns(expressions, unlimited, planning, planRows, isWorthPruning ? pruneBy : undefined);
  const operator = sort(
    {
      keys: node.keys.map(({ descending }, index) => ({ register: registers.of(names[index]), descending })),
      kept: registers.ofAll(unionOf(intersectionOf(required.needed, rows.properties.possible), names)),
      after: node.after?.map((term) => (term === undefined ? UNBOUND : context.source.terms.idOf(term))),
      limit,
    },
    threshold,
    context,
  );
  const detail = (): string =>
    node.keys
      .map(({ expression, descending }) => describeExpression(expression) + (descending ? ' DESC' : ''))
      .join(', ');
  return rows.pipe(
    { name: limit < NO_LIMIT ? 'TopK' : 'Sort', detail, operator },
    { rows: Math.min(rows.properties.rows, limit) },
  );
}

/** The rows to be sorted. A source that takes them whole may leave out those that cannot be among the first. */
function planRanked(
  node: OrderBy,
  limit: number,
  input: Pipeline,
  required: RequiredProperties,
  planning: Planning,
): Pipeline {
  const ranked = rankedGroupsOf(node, limit, planning);
  if (!ranked) return planWhole(node.input, input, required, planning, { best: rankingOf(node, limit, planning) });
  const everything = alsoNeeding(required, variablesOf(node.input).possible);
  return ranked.bindings.reduce(
    (rows, { variable, expression }) => planBinding(variable, expression, rows, everything, planning),
    planGroup(ranked.group, input, planning, ranked.best),
  );
}
