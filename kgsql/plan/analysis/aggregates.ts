import type { Aggregate, AggregateName, Group } from '../../algebra/algebra.js';
import { isHidden } from '../../algebra/build.js';
import { type Names, unionOfAll } from './names.js';
import { variablesIn, variablesOf } from './variables.js';

const IGNORING_REPEATS: ReadonlySet<AggregateName> = new Set(['MIN', 'MAX', 'SAMPLE']);

/** The group's aggregates, with `COUNT(*)` for the count of a variable that is always bound, which needs no column. */
export function aggregatesOf({ input, aggregates }: Group): Aggregate[] {
  const { certain } = variablesOf(input);
  return aggregates.map((aggregate) => {
    const { name, argument, distinct } = aggregate;
    const isRowCount = name === 'COUNT' && !distinct && argument?.kind === 'variable' && certain.has(argument.name);
    return isRowCount ? { ...aggregate, argument: undefined } : aggregate;
  });
}

/** Whether a result depends on how often a row is repeated. */
export function repeatsMatterTo({ aggregates }: Group): boolean {
  return aggregates.some(({ name, distinct }) => !distinct && !IGNORING_REPEATS.has(name));
}

/** The variables that `COUNT(DISTINCT *)` compares, or none if the group has no such count. */
export function wholeRowOf({ input, aggregates }: Group): string[] {
  const isCompared = aggregates.some(({ distinct, argument }) => distinct && !argument);
  return isCompared ? [...variablesOf(input).possible].filter((name) => !isHidden(name)) : [];
}

/** The variables of its input whose values the group reads. */
export function readByGroup(group: Group): Names {
  const read = aggregatesOf(group).flatMap(({ argument }) => (argument ? [variablesIn(argument)] : []));
  return unionOfAll([group.keys, wholeRowOf(group), ...read]);
}
