import { isRecord } from '../../../core/runtime/collections.js';
import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import { closest } from '../../syntax/closest.js';
import type { ParsedCommand } from '../../syntax/parse.js';
import { lowerRulePattern, parseRulePattern } from './pattern.js';
import { ACTIONS, type Action, type Rule, STATEMENT_VARIABLES } from './rule.js';

const MEMBERS = ['allow', 'deny', 'role', 'where', 'description'];
const EXAMPLE = '{ "allow": "read", "role": "user", "where": "?entity :owner ?user" }';

/** Reads a list of rules from JSON values. `origin` names the list in errors. */
export function readRules(list: unknown, origin: string): Rule[] {
  if (!Array.isArray(list)) throw badInput(`In ${origin}: The rules are a list of objects such as ${EXAMPLE}.`);
  return list.map((entry: unknown, index) => {
    const name = `rule ${index + 1} of ${origin}`;
    return inRule(name, () => readRule(entry, name));
  });
}

/** Finds the mistakes that show only once the store's prefixes are known, such as a prefix that it lacks. */
export function checkRules(rules: readonly Rule[], prefixes: ReadonlyMap<string, string>): void {
  for (const { name, where } of rules) inRule(name, () => lowerRulePattern(where, prefixes, undefined));
}

function readRule(entry: unknown, name: string): Rule {
  if (!isRecord(entry)) throw badInput(`A rule is an object such as ${EXAMPLE}.`);
  // A misspelt "where" would otherwise make the rule hold for every statement.
  for (const member of Object.keys(entry).filter((each) => !MEMBERS.includes(each))) {
    const meant = closest(member, MEMBERS);
    throw badInput(
      `A rule has no ${JSON.stringify(member)}. ${meant ? `Did you mean "${meant}"?` : `It looks like ${EXAMPLE}.`}`,
    );
  }
  if ('allow' in entry === 'deny' in entry) throw badInput('A rule has either "allow" or "deny".');
  const effect = 'allow' in entry ? 'allow' : 'deny';
  const actions = namesIn(entry[effect]);
  if (!actions?.every(isAction)) throw badInput(`"${effect}" is "read", "write", or a list of both.`);
  const roles = namesIn(entry.role);
  if (!roles) throw badInput('"role" is a name such as "anyone", "user" or "editor", or a list of names.');
  const where = 'where' in entry ? entry.where : '{}';
  if (typeof where !== 'string' || /^(\s|#.*(\n|$))*$/.test(where)) {
    throw badInput('"where" is a pattern, as a string. Leave it out for a rule about every statement.');
  }
  const parsed = parseRulePattern(where);
  checkSpelling(parsed);
  return { name, effect, actions, roles, where: parsed };
}

/** In `?entitiy :owner ?user`, a variable that is written once and looks like a given one opens the whole graph. */
function checkSpelling({ text, variableNames }: ParsedCommand): void {
  const given = [...STATEMENT_VARIABLES, 'user'].filter((name) => !variableNames.has(name));
  for (const name of variableNames) {
    const meant = closest(name, given);
    const uses = [...text.matchAll(/[?$]([\p{L}\p{N}_]+)/gu)].filter(([, used]) => used === name);
    if (meant && uses.length === 1 && !name.startsWith(meant) && !['subject', 'object'].includes(name))
      throw badInput(`?${name} would match anything. Did you mean ?${meant}?`);
  }
}

/** One name, or a list with at least one. */
function namesIn(value: unknown): string[] | undefined {
  const names: unknown[] = Array.isArray(value) ? value : [value];
  return names.length > 0 && names.every((name) => typeof name === 'string' && name !== '')
    ? (names as string[])
    : undefined;
}

function isAction(name: string): name is Action {
  return (ACTIONS as readonly string[]).includes(name);
}

function inRule<Value>(name: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof KgsqlError)) throw error;
    throw new KgsqlError(error.code, `In ${name}: ${error.message}`, error.details);
  }
}
