// Run-time checks, for callers who do not use TypeScript. A misspelt `tokens` or `readOnly` would otherwise leave a graph open to all.

import { Server } from 'node:net';
import { badInput } from '../../core/runtime/errors.js';
import { LIMITS } from '../../core/runtime/limits.js';
import { closest } from '../../kgsql/syntax/closest.js';
import { checkJwtOptions } from '../access/jwt-options.js';
import type { GraphOptions, HandlerOptions, RunOptions } from './types.js';

interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

type Rules<Name extends PropertyKey> = Readonly<Record<Name, Rule>>;
type KeysOfEach<Union> = Union extends unknown ? keyof Union : never;

const TEXT: Rule = { expected: 'a string', accepts: (value) => typeof value === 'string' };
const BOOLEAN: Rule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };
const OBJECT: Rule = { expected: 'an object', accepts: (value) => typeof value === 'object' };
const TEXTS: Rule = {
  expected: 'an array of strings',
  accepts: (value) => Array.isArray(value) && value.every(TEXT.accepts),
};

const GRAPH_RULES: Rules<KeysOfEach<GraphOptions>> = {
  data: TEXT,
  neo4j: TEXT,
  username: TEXT,
  password: TEXT,
  database: TEXT,
  readOnly: BOOLEAN,
  limits: OBJECT,
  sql: {
    expected: 'an object with an address for each name',
    accepts: (value) => OBJECT.accepts(value) && !Array.isArray(value) && TEXTS.accepts(Object.values(value ?? {})),
  },
};

const RUN_RULES: Rules<keyof RunOptions> = {
  params: OBJECT,
  dialect: oneOf('kgsql', 'sparql'),
  entailment: oneOf('none', 'rdfs'),
  signal: { expected: 'an AbortSignal', accepts: (value) => value === null || 'aborted' in Object(value) },
  asOf: {
    expected: "a commit's number, a Date or a time as text",
    accepts: (value) => typeof value === 'number' || typeof value === 'string' || value instanceof Date,
  },
  author: TEXT,
  message: TEXT,
};

const HANDLER_RULES: Rules<keyof HandlerOptions> = {
  tokens: TEXTS,
  readTokens: TEXTS,
  rules: { expected: 'an array of rules', accepts: Array.isArray },
  jwks: TEXT,
  jwtSecret: TEXT,
  jwtIssuer: TEXT,
  jwtAudience: TEXT,
  jwtRolesClaim: TEXT,
  readOnly: BOOLEAN,
  shareHistory: BOOLEAN,
  cors: TEXTS,
  allowHosts: TEXTS,
};

export function checkGraphOptions(options: GraphOptions): void {
  const stores = Object.entries(options ?? {}).filter(([name]) => name === 'data' || name === 'neo4j');
  if (stores.length !== 1 || !stores[0][1])
    throw badInput('openGraph takes either { data: FOLDER } or { neo4j: URL }.');
  check('openGraph', options, GRAPH_RULES);
  for (const [name, value] of Object.entries(options.limits ?? {})) {
    if (!Object.hasOwn(LIMITS, name)) throw badInput(`There is no limit named ${name}.`);
    if (!(value > 0)) throw badInput(`The limit ${name} must be a positive number, not ${value}.`);
  }
}

export function checkRunArguments(command: string, options: RunOptions): void {
  if (!TEXT.accepts(command)) throw badInput('run takes the command as a string.');
  check('run', options, RUN_RULES);
}

export function checkHandlerOptions(options: HandlerOptions): void {
  check('handler', options, HANDLER_RULES);
  checkJwtOptions(options, (name) => `"${name}"`);
}

export function checkAttachArguments(server: unknown, mountPath: unknown): void {
  // An Express application has `on` too, but would never get an upgrade.
  if (!(server instanceof Server)) throw badInput('attach takes a server of node:http or node:https.');
  if (mountPath !== undefined && !(typeof mountPath === 'string' && /^(\/|$)/.test(mountPath))) {
    throw badInput('The path of attach is where the handler is mounted, such as "/graph".');
  }
}

/** The message never quotes a value, as it may be a password or a token. */
function check(method: string, options: object, rules: Rules<string>): void {
  for (const [name, value] of Object.entries(options)) {
    const meant = closest(name, Object.keys(rules));
    // Unrelated options are ignored, as a program may pass an object that also holds its own settings.
    // A name as short as `sql` is one letter away from too many of those, such as `ssl`.
    if (meant === undefined || (meant !== name && meant.length <= 3)) continue;
    if (meant !== name) throw badInput(`${method} has no option "${name}". Did you mean "${meant}"?`);
    const { expected, accepts } = rules[name];
    if (value !== undefined && !accepts(value)) throw badInput(`The option "${name}" of ${method} is ${expected}.`);
  }
}

function oneOf(...choices: string[]): Rule {
  return {
    expected: choices.map((choice) => `'${choice}'`).join(' or '),
    accepts: (value) => choices.includes(value as string),
  };
}
