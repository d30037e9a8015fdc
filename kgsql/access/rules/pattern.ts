import { randomUUID } from 'node:crypto';
import { badInput } from '../../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../../core/runtime/limits.js';
import { iri, literal } from '../../../core/terms/term.js';
import type { Algebra } from '../../algebra/algebra.js';
import type { Query } from '../../algebra/command.js';
import { lowerCommand } from '../../algebra/lower/command.js';
import { visitAll } from '../../algebra/traverse.js';
import { variablesOf } from '../../plan/analysis/variables.js';
import type { Expression } from '../../syntax/ast/clauses.js';
import { type ParsedCommand, parsePattern } from '../../syntax/parse.js';
import { STATEMENT_VARIABLES } from './rule.js';

/**
 * The `?user` of a caller with no token, and the `?graph` of the default graph. Left unbound they would match anything,
 * and `?entity :owner ?user` would open every owner's data. Nobody can guess this IRI, so no statement has it.
 */
export const NO_VALUE = iri(`urn:uuid:${randomUUID()}`);

const OPTIONAL_VARIABLES = ['user', 'graph'];

export function parseRulePattern(text: string): ParsedCommand {
  const parsed = adapted(parsePattern(text, DEFAULT_LIMITS)) as ParsedCommand;
  const anyPrefixes = new Map(Array.from(parsed.undeclaredPrefixes, (prefix) => [prefix, `urn:${prefix}:`]));
  visitAll(lowerRulePattern(parsed, anyPrefixes, undefined), checkScope);
  return parsed;
}

/** By SPARQL's scoping, these two forms would not see the statement, and so hold for all statements or for none. */
function checkScope(node: Algebra): void {
  const unseenIn = (part: Algebra, isSeen: (name: string) => boolean): string | undefined =>
    STATEMENT_VARIABLES.find((name) => variablesOf(part).mentioned.has(name) && !isSeen(name));
  if (node.kind === 'minus') {
    const name = unseenIn(node.right, (each) => variablesOf(node.left).certain.has(each));
    if (name) throw badInput(`MINUS does not see ?${name} here. Write FILTER NOT EXISTS in its place.`);
  }
  if (node.kind === 'project' || node.kind === 'group') {
    const name = unseenIn(node.input, (each) => (node.kind === 'group' ? node.keys : node.variables).includes(each));
    if (name) throw badInput(`A subquery sees ?${name} only if it selects it.`);
  }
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
