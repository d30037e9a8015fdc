import type { Aggregate, Expression, Group } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { unionOfAll } from '../analysis/names.js';
import { variablesIn, variablesOf } from '../analysis/variables.js';
import type { Aggregation, PushedRanking } from '../operators.js';
import { planWhole } from '../pushdown/pushdown.js';
import { planColumns, planComputation } from './expressions.js';
import type { PipelineBuilder } from './pipeline.js';
import { joinedWith, NO_LIMIT, type Planning, type RequiredProperties } from './planning.js';

export function planGroup(
  node: Group,
  input: PipelineBuilder,
  planning: Planning,
  best?: PushedRanking,
): PipelineBuilder {
  const { registers } = planning;
  const { certain, possible } = variablesOf(node.input);
  // COUNT(?x) of a variable that is always bound needs no column.
  const aggregates = node.aggregates.map((aggregate): Aggregate => {
    const { name, argument, distinct: isDistinct } = aggregate;
    const countsRows = name === 'COUNT' && !isDistinct && argument?.kind === 'variable' && certain.has(argument.name);
    return countsRows ? { ...aggregate, argument: undefined } : aggregate;
  });
  const wholeRow = aggregates.some((each) => each.distinct && !each.argument)
    ? [...possible].filter((name) => !isHidden(name))
    : [];
  // MIN, MAX, SAMPLE and DISTINCT aggregates come out the same however often a row is repeated.
  const repeatsMatter = aggregates.some(
    ({ name, distinct: isDistinct }) => !isDistinct && !['MIN', 'MAX', 'SAMPLE'].includes(name),
  );
  const summands = aggregates.flatMap((aggregate) => summandOf(aggregate) ?? []);
  const expressions = aggregates.flatMap((aggregate) => (summandOf(aggregate) ? [] : (aggregate.argument ?? [])));
  const required = {
    needed: unionOfAll([node.keys, wholeRow, ...summands.map(variablesIn)]),
    repeatsMatter,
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
  const groups = node.keys.length === 0 ? 1 : Math.max(1, rows.properties.rows / 10);
  return rows.pipe(
    { kind: 'group', keys: registers.ofAll(node.keys), aggregations },
    joinedWith(input.properties, node, groups),
  );
}

/** The argument of a sum or an average, if it is computed. Its values are only added up, and so need no column. */
function summandOf({ name, distinct, argument }: Aggregate): Expression | undefined {
  return (name === 'SUM' || name === 'AVG') && !distinct && argument?.kind !== 'variable' ? argument : undefined;
}
