import type { Comparison, Narrowing } from '../../conjunction.js';
import { datatypeOf, isLiteral, textOf } from '../../term.js';
import { XSD } from '../../vocabulary.js';
import { numberOf } from '../node-properties.js';
import type { Symbols } from './symbols.js';

interface Test {
  readonly applies: string;
  readonly fails: string;
}

/** A clause that drops what the narrowing allows, unless a comparison is beyond Cypher. */
export function narrow({ comparisons }: Narrowing, symbols: Symbols): string[] {
  const tests = comparisons.map((comparison) => testFor(comparison, symbols));
  if (!tests.every((test) => test !== undefined)) return [];
  const applicable = new Set(tests.map(({ applies }) => applies));
  return [
    `${symbols.barrier()} WHERE NOT (${[...applicable].join(' AND ')} AND (${tests.map(({ fails }) => fails).join(' OR ')}))`,
  ];
}

function testFor({ variable, relation, constant }: Comparison, symbols: Symbols): Test | undefined {
  const term = symbols.termOf(constant);
  if (relation === 'contains') {
    if (!isLiteral(term) || datatypeOf(term) !== XSD.string) return undefined;
    // Only the key of a plain string ends in a quote, and it holds the whole text.
    const key = symbols.key(variable);
    return { applies: `${key} ENDS WITH '"'`, fails: `NOT ${key} CONTAINS ${symbols.parameter(textOf(term))}` };
  }
  const bound = numberOf(term);
  if (bound === null || !symbols.numbered.has(variable)) return undefined;
  // Rounding to doubles may make two numbers equal, but never reverses their order.
  const number = symbols.number(variable);
  const operator = relation === 'atLeast' ? '<' : '>';
  return { applies: `${number} IS NOT NULL`, fails: `${number} ${operator} ${symbols.parameter(bound)}` };
}
