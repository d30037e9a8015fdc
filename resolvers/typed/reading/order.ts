import { literal } from '../../../core/terms/term.js';
import { XSD } from '../../../core/terms/vocabulary.js';
import type { Algebra, Expression, Variable } from '../../../kgsql/algebra/algebra.js';
import { call, constant, join } from '../../../kgsql/algebra/build.js';
import type { SortColumn } from '../../listings/keyset.js';
import { ITEM } from '../../listings/selection.js';
import { badArgument } from '../../request/inputs.js';
import { type EntityType, type Field, fieldsOf, isEntity } from '../model/model.js';
import { isText } from '../model/scalars.js';
import type { Patterns } from './patterns.js';
import { sortKeyOf } from './where.js';

/** The value of an `…OrderBy` input: one field, with a direction or the ordering of its link. */
export interface OrderBy {
  readonly [field: string]: 'ascending' | 'descending' | OrderBy | null | undefined;
}

export function sortColumnsOf(type: EntityType, orderBy: readonly OrderBy[], patterns: Patterns): SortColumn[] {
  const follow = (own: EntityType, node: Variable, key: OrderBy, steps: Algebra[], at: string): SortColumn[] => {
    const entries = Object.entries(key).filter(([, direction]) => direction != null);
    // The fields of an input object have no order.
    if (entries.length > 1)
      throw badArgument(at, 'Give each sort key an item of its own, as in [{a: ASC}, {b: DESC}].');
    if (entries.length === 0) return [];
    const [[name, direction]] = entries;
    const field = fieldsOf(own).find((each) => each.name === name);
    const value = field ? patterns.fresh() : node;
    const route = field ? [...steps, patterns.along(field.path, node, value)] : steps;
    if (field && isEntity(field.type)) return follow(field.type, value, direction as OrderBy, route, `${at}.${name}`);
    const descending = direction === 'descending';
    const source = route.length > 0 ? join(route) : undefined;
    return [{ name: `${at}.${name}`, source, descending, ...sortValueOf(field, value) }];
  };
  return orderBy.flatMap((key, index) => follow(type, ITEM, key, [], `orderBy[${index}]`));
}

function sortValueOf(field: Field | undefined, value: Variable): Pick<SortColumn, 'value' | 'pick' | 'keysOf'> {
  if (field?.type.kind !== 'scalar' || !isText(field.type)) return { value };
  const keysOf = (text: Expression): Expression[] => [sortKeyOf(text), text];
  if (!field.isPerLanguage) return { value, keysOf };
  // The text that the field shows by default is the least, once each starts with the rank of its language.
  const text = (characters: string): Expression => constant(literal(characters));
  const language = call('LANG', value);
  const ifEnglish = call('IF', call('LANGMATCHES', language, text('en')), text('1'), text('2'));
  const rank = call('IF', call('=', language, text('')), text('0'), ifEnglish);
  return {
    value: call('CONCAT', rank, call('STR', value)),
    pick: 'MIN',
    keysOf: (ranked) => keysOf(call('SUBSTR', ranked, constant(literal('2', XSD.integer)))),
  };
}
