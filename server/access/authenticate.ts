import type { Logger } from 'pino';
import { KgsqlError } from '../../core/runtime/errors.js';
import type { Caller, Rule } from '../../kgsql/access/rules/rule.js';
import { jwtVerifier, type User } from './jwt.js';
import type { JwtOptions } from './jwt-options.js';
import { serviceTokens } from './tokens.js';

/** A rule that fails does so for request after request. */
const FAILURE_LOG_INTERVAL_MS = 60_000;

export interface AccessOptions extends JwtOptions {
  /** Tokens that may read and write. With a token of either kind and no rules, every request for data needs one. */
  readonly tokens?: readonly string[] | undefined;
  readonly readTokens?: readonly string[] | undefined;
  /** What everybody without one of those tokens may do. */
  readonly rules?: readonly Rule[] | undefined;
  readonly readOnly?: boolean | undefined;
  /** Callers who may only read can read the past too. */
  readonly shareHistory?: boolean | undefined;
}

export interface Rights {
  readonly readOnly: boolean;
  readonly seesPast: boolean;
  /** Set unless the sender stands above the rules. */
  readonly caller?: Caller;
  /** When the token expires, in milliseconds since 1970. */
  readonly expiresAt?: number | undefined;
}

/** Tells what the sender of an Authorization header may do, or throws `UNAUTHENTICATED`. */
export type Authenticator = (authorization: string | undefined) => Promise<Rights>;

/** With no tokens and no rules, anybody may do anything. */
export function authenticator(options: AccessOptions, logger: Logger): Authenticator {
  const { tokens = [], readTokens = [], rules, readOnly = false, shareHistory = false } = options;
  const permissionOf = serviceTokens(tokens, readTokens);
  const verify = jwtVerifier(options, logger);
  const onFailure = failureLogger(logger);
  const aboveRules = (mayWrite: boolean): Rights => ({ readOnly: !mayWrite, seesPast: mayWrite || shareHistory });
  const underRules = (all: readonly Rule[], user: User | undefined): Rights => ({
    readOnly,
    seesPast: true,
    caller: { rules: all, user: user?.name, roles: user?.roles, sharesHistory: shareHistory, onFailure },
    expiresAt: user?.expiresAt,
  });

  return async (authorization) => {
    if (!rules && tokens.length + readTokens.length === 0) return aboveRules(!readOnly);
    if (rules && !authorization) return underRules(rules, undefined);
    const token = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
    if (token === undefined) {
      throw new KgsqlError('UNAUTHENTICATED', 'This service needs a token, sent as "Authorization: Bearer TOKEN".');
    }
    const permission = permissionOf(token);
    if (permission) return aboveRules(permission === 'write' && !readOnly);
    // A bad token is refused and not taken for none, which would show its sender less in silence.
    if (!rules || !verify) throw new KgsqlError('UNAUTHENTICATED', 'The token is not valid.');
    return underRules(rules, await verify(token));
  };
}

function failureLogger(logger: Logger): Caller['onFailure'] {
  const loggedAt = new Map<string, number>();
  return ({ name }, reason) => {
    if (Date.now() - (loggedAt.get(name) ?? -Infinity) < FAILURE_LOG_INTERVAL_MS) return;
    loggedAt.set(name, Date.now());
    logger.warn({ rule: name, reason }, 'a rule failed, and so denied');
  };
}
