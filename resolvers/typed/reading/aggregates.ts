import { type PlainValue, plainValue } from '../../../formats/results/json-terms.js';
import type { AggregateName, Algebra } from '../../../kgsql/algebra/algebra.js';
import { distinct, join, variable } from '../../../kgsql/algebra/build.js';
import type { Connection } from '../../listings/connection.js';
import { ITEM, OWNER, rowsByOwner, type Selection } from '../../listings/selection.js';
import type { Scope } from '../../request/scope.js';
import type { Field } from '../model/model.js';
import { isNumeric, isText, type ScalarType } from '../model/scalars.js';
import { Patterns } from './patterns.js';

const VALUE = variable('aggregated');

export type Aggregates = Readonly<Record<string, PlainValue>>;

/** Numbers, dates and times. */
export function isAggregable(field: Field): field is Field & { readonly type: ScalarType } {
  const { type } = field;
  return type.kind === 'scalar' && !isText(type) && type.name !== 'Boolean' && type.name !== 'Value';
}

/** The aggregates of a field over all the pages of each connection. */
export async function aggregatesOf(
  { path, type }: Field & { readonly type: ScalarType },
  connections: readonly Connection<unknown>[],
  scope: Scope,
): Promise<Aggregates[]> {
  const selection = (await connections[0].listing.selection?.()) as Selection;
  const names: AggregateName[] = isNumeric(type) ? ['COUNT', 'MIN', 'MAX', 'SUM', 'AVG'] : ['COUNT', 'MIN', 'MAX'];
  // The selection and the path may each repeat a row, and a value counts once for each item.
  const items = distinct(selection.where, [OWNER.name, ITEM.name]);
  const values = join([items, new Patterns().along(path, ITEM, VALUE)]);
  const grouped: Algebra = {
    kind: 'group',
    input: distinct(values, [OWNER.name, ITEM.name, VALUE.name]),
    keys: [OWNER.name],
    aggregates: names.map((name) => ({ variable: name, name, argument: VALUE, distinct: false })),
  };
  const rows = await rowsByOwner(selection, grouped, names, await scope.reader());
  return connections.map(({ index }) => {
    const [row] = rows[index];
    if (!row) return { count: 0, sum: 0 };
    return Object.fromEntries(names.map((name, column) => [name.toLowerCase(), plainValue(row[column + 1])]));
  });
}
