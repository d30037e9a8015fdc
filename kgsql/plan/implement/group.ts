import type { Aggregate, Expression, Group } from '../../algebra/algebra.js';
import { aggregatesOf, repeatsMatterTo, wholeRowOf } from '../analysis/aggregates.js';
import { unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import { groupsOf } from '../cost/cardinality.js';
import type { Aggregation } from '../operators/operators.js';
import type { PushedRanking } from '../operators/patterns.js';
import { planWhole } from '../pushdown/pushdown.js';
import { fromSmallerSide } from './complement.js';
import { planColumns, planComputation } from './expressions.js';
import type { PipelineBuilder } from './pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

export function planGroup(
  node: Group,
  input: PipelineBuilder,
  planning: Planning,
  best?: PushedRanking,
): PipelineBuilder {
  const reversed = fromSmallerSide(node, planning);
  if (reversed) {
    const everything = { needed: variablesOf(node).possible, repeatsMatter: true, limit: NO_LIMIT };
    const groups = planning.plan(reversed, input, everything);
    return groups.assuming(joinedWith(input.properties, node, groups.properties.rows));
  }
  const { registers } = planning;
  const { weights = [] } = node;
  const aggregates = aggregatesOf(node);
  const wholeRow = wholeRowOf(node);
  const summands = aggregates.flatMap((aggregate) => summandOf(aggregate) ?? []);
  const expressions = aggregates.flatMap((aggregate) => (summandOf(aggregate) ? [] : (aggregate.argument ?? [])));
  const required = {
    needed: unionOfAll([node.keys, wholeRow, weights, ...summands.map(variablesIn)]),
    repeatsMatter: repeatsMatterTo(node),
    limit: NO_LIMIT,
  };
  const planRows = (wanted: RequiredProperties): PipelineBuilder =>
    planWhole(node.input, input, wanted, planning, { countRepeats: true, best });
  const { rows, names } = planColumns(expressions, required, planning, planRows);

  const aggregations = aggregates.map((aggregate): Aggregation => {
    const result = registers.of(aggregate.variable);
    const summand = summandOf(aggregate);
    if (!summand) {
      const read = aggregate.argument ? [names[expressions.indexOf(aggregate.argument)]] : wholeRow;
      return { aggregate, arguments: registers.ofAll(read), result };
    }
    return { aggregate, arguments: [], summand: planComputation(summand, rows, planning), result };
  });
  const groups = groupsOf(node, rows.properties.rows, planning.statistics);
  return rows.pipe(
    { kind: 'group', keys: registers.ofAll(node.keys), aggregations, weights: registers.ofAll(weights) },
    joinedWith(input.properties, node, groups),
  );
}

/** The argument of a sum or an average, if it is computed. Its values are only added up, and so need no column. */
function summandOf({ name, distinct, argument }: Aggregate): Expression | undefined {
  return (name === 'SUM' || name === 'AVG') && !distinct && argument?.kind !== 'variable' ? argument : undefined;
}
