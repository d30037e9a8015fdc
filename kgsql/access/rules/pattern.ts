import { randomUUID } from 'node:crypto';
import { badInput } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { iri, literal } from '../../../core/terms/term.js';
import type { Algebra } from '../../algebra/algebra.js';
import type { Query } from '../../algebra/command.js';
import { lowerCommand } from '../../algebra/lower/command.js';
import type { Expression } from '../../syntax/ast/clauses.js';
import { type ParsedCommand, parsePattern } from '../../syntax/parse.js';

/**
 * The `?user` of a caller with no token, and the `?graph` of the default graph. Left unbound they would match anything,
 * and `?entity :owner ?user` would open every owner's data. Nobody can guess this IRI, so no statement has it.
 */
export const NO_VALUE = iri(`urn:uuid:${randomUUID()}`);

const OPTIONAL_VARIABLES = ['user', 'graph'];

export function parseRulePattern(text: string): ParsedCommand {
  return adapted(parsePattern(text, DEFAULT_LIMITS)) as ParsedCommand;
}

/** The user goes in as a term, and is never a part of the text. */
export function lowerRulePattern(
  where: ParsedCommand,
  prefixes: ReadonlyMap<string, string>,
  user: string | undefined,
): Algebra {
  const parameters = new Map([['user', user === undefined ? NO_VALUE : literal(user)]]);
  return (lowerCommand(where, { prefixes, parameters, maxPatterns: DEFAULT_LIMITS.maxPatterns }) as Query).where;
}

/** A copy of a syntax tree in which `BOUND` is false for `NO_VALUE`. */
function adapted(node: unknown): unknown {
  if (Array.isArray(node)) return node.map(adapted);
  if (typeof node !== 'object' || node === null || Object.getPrototypeOf(node) !== Object.prototype) return node;
  if ('kind' in node && node.kind === 'service') throw badInput('A rule cannot use SERVICE.');
  const expression = node as Expression;
  if (expression.kind === 'call' && expression.name === 'BOUND') {
    const [tested] = expression.args;
    if (tested.kind === 'variable' && OPTIONAL_VARIABLES.includes(tested.name)) {
      const noValue: Expression = { kind: 'constant', term: NO_VALUE, start: tested.start, end: tested.end };
      return { ...expression, name: '!', args: [{ ...expression, name: 'SAMETERM', args: [tested, noValue] }] };
    }
  }
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, adapted(value)]));
}
