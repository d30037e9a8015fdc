import type { Conjunct } from '../../conjunction.js';
import type { Symbols } from './symbols.js';

/** The imports are listed because inside an EXISTS, `CALL (*)` does not import the outer query's variables. */
export function call(part: Conjunct, bound: ReadonlySet<number>, symbols: Symbols): string {
  const imported = new Set(variablesIn(part).filter((variable) => bound.has(variable)));
  return `CALL (${symbols.namesOf(imported).join(', ')})`;
}

export function block(clauses: readonly string[]): string {
  return `{\n${clauses.join('\n').replace(/^/gm, '  ')}\n}`;
}

export function variablesIn(part: Conjunct): number[] {
  if (part.kind === 'filter') return part.comparisons.map(({ variable }) => variable);
  if (part.kind === 'union') return part.branches.flat().flatMap(variablesIn);
  if (part.kind !== 'pattern') return part.parts.flatMap(variablesIn);
  return Object.values(part.places).flatMap((place) => ('variable' in place ? [place.variable] : []));
}
