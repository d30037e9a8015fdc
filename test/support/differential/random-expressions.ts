import { TEXTS, VALUES } from './random-data.js';
import { either, type Text, text } from './text.js';

/** ?a to ?d hold nodes, ?m and ?n integers, ?t strings and ?v anything. Any of them may be unbound. */
export const numberVariable = either('?n', '?n', '?m');
export const anyVariable = either('?a', '?b', '?c', '?n', '?m', '?t', '?v');
export const node = either(':n0', ':n1', ':n2');

const smallNumber = either(numberVariable, numberVariable, '0', '1', '2');
const comparison = either('=', '!=', '<', '<=', '>', '>=');

export const number: Text = either(
  smallNumber,
  text`(${smallNumber} ${either('+', '-', '*')} ${smallNumber})`,
  text`COALESCE(${numberVariable}, ${smallNumber})`,
  text`IF(BOUND(${anyVariable}), ${smallNumber}, ${smallNumber})`,
  text`ABS(${smallNumber})`,
  'STRLEN(?t)',
);

const string = either('?t', '?t', either(...TEXTS), 'UCASE(?t)', 'CONCAT(?t, "b")', text`STR(${anyVariable})`);

const simpleCondition = either(
  text`BOUND(${anyVariable})`,
  text`${either('?a', '?b')} ${either('=', '!=')} ${either('?b', '?c', node)}`,
  text`${number} ${comparison} ${number}`,
  text`${numberVariable} ${comparison} ${either('1', '2.5', '1e0', '?m / 2')}`,
  text`${string} ${comparison} ${string}`,
  text`${either('CONTAINS', 'STRSTARTS', 'STRENDS')}(${string}, ${either('"a"', '"1"', '?t')})`,
  text`${either('isIRI', 'isLiteral', 'isNumeric', 'isTRIPLE')}(${anyVariable})`,
  text`sameTerm(${anyVariable}, ${either(anyVariable, ...VALUES)})`,
  text`?v ${either('=', '<', '>=')} ${either('1', '"a"', '?n')}`,
  text`${either('?a', '?n')} ${either('IN', 'NOT IN')} (${either(node, '1')}, ${either('?b', '?m')})`,
  either('?n', '?t'),
);

export const condition: Text = either(
  simpleCondition,
  simpleCondition,
  text`!(${simpleCondition})`,
  text`${simpleCondition} ${either('||', '||', '&&')} ${simpleCondition}`,
);
