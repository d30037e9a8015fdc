import { datatypeOf, isLiteral, type Term, textOf } from '../../../core/terms/term.js';
import { STANDARD_PREFIXES } from '../../../core/terms/vocabulary.js';

/** The types of Neo4j's CSV. GraphML has the first four. `other` is written as a string, which loses its type. */
export type ValueType = 'string' | 'long' | 'double' | 'boolean' | 'date' | 'datetime' | 'localdatetime' | 'other';

export interface Scalar {
  readonly type: ValueType;
  readonly text: string;
}

export type Value = Scalar | readonly Scalar[];

const DAY = '\\d{4}-\\d\\d-\\d\\d';
const TIME = 'T[0-2]\\d:\\d\\d:\\d\\d(?:\\.\\d{1,9})?';
/** A datatype of XML Schema, the texts of it that fit, and the type that they then have. */
const TYPES: readonly (readonly [datatype: RegExp, text: RegExp, type: ValueType])[] = [
  [/^string$/, /^/, 'string'],
  [/integer$|^(?:unsigned)?(?:long|int|short|byte)$/i, /^[+-]?\d+$/, 'long'],
  [/^(?:decimal|double|float)$/, /^(?:[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?|-?INF|NaN)$/, 'double'],
  [/^boolean$/, /^(?:true|false)$/, 'boolean'],
  [/^date$/, new RegExp(`^${DAY}$`), 'date'],
  [/^dateTime$/, new RegExp(`^${DAY}${TIME}$`), 'localdatetime'],
  [/^dateTime$/, new RegExp(`^${DAY}${TIME}(?:Z|[+-]\\d\\d:\\d\\d)$`), 'datetime'],
];

export function scalarOf(term: Term): Scalar {
  const text = textOf(term);
  const datatype = isLiteral(term) ? datatypeOf(term) : '';
  const name = datatype.startsWith(STANDARD_PREFIXES.xsd) ? datatype.slice(STANDARD_PREFIXES.xsd.length) : '';
  const type = TYPES.find(([names, texts]) => names.test(name) && texts.test(text))?.[2] ?? 'other';
  if (type === 'long' && BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) return { type: 'other', text };
  return { type, text: type === 'double' ? text.replace('INF', 'Infinity') : text };
}

export function isList(value: Value): value is readonly Scalar[] {
  return Array.isArray(value);
}

/** The one type that can hold values of all these types. */
export function commonType(types: Iterable<ValueType>): Exclude<ValueType, 'other'> {
  const distinct = [...new Set(types)];
  if (distinct.length === 1 && distinct[0] !== 'other') return distinct[0];
  return distinct.length === 2 && distinct.includes('long') && distinct.includes('double') ? 'double' : 'string';
}
