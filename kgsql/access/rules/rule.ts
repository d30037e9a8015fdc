import type { ParsedCommand } from '../../syntax/parse.js';

export const ACTIONS = ['read', 'write'] as const;
export type Action = (typeof ACTIONS)[number];

/** What a rule is told about the statement in question, besides `?user`. */
export const STATEMENT_VARIABLES = ['statement', 'subject', 'predicate', 'object', 'graph', 'entity'] as const;
export type StatementVariable = (typeof STATEMENT_VARIABLES)[number];

export interface Rule {
  /** Names it in messages, as in `rule 2 of rules.json`. */
  readonly name: string;
  readonly effect: 'allow' | 'deny';
  readonly actions: readonly Action[];
  readonly roles: readonly string[];
  /** Its pattern, as an ASK query. */
  readonly where: ParsedCommand;
}

/** Somebody who may do only what the rules allow. */
export interface Caller {
  readonly rules: readonly Rule[];
  /** Absent for a caller with no token. */
  readonly user?: string | undefined;
  /** Besides `anyone`, and `user` for a user. */
  readonly roles?: readonly string[] | undefined;
  /** The caller sees the past of all that they may read, and not only of what they may write too. */
  readonly sharesHistory?: boolean | undefined;
  /** Told when a rule fails while it runs. The caller only sees that it denied. */
  readonly onFailure?: ((rule: Rule, reason: string) => void) | undefined;
}

export function rulesOf({ rules, user, roles = [] }: Caller): Rule[] {
  const held = new Set(['anyone', ...(user === undefined ? [] : ['user']), ...roles.map((role) => role.normalize())]);
  // An editor may save an accent in another form than the provider does, and a `deny` must still apply.
  return rules.filter((rule) => rule.roles.some((role) => held.has(role.normalize())));
}
