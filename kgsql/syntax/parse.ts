import { hasCode } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../../core/runtime/limits.js';
import type { Dialect } from '../dialect.js';
import type { ParsedCommand } from './ast/commands.js';
import { unescapeNames } from './escapes.js';
import { parseBareGroup } from './grammar/groups.js';
import { parseModifiers } from './grammar/modifiers.js';
import { parseRequest } from './grammar/request.js';
import { guardingStack } from './location.js';
import { Parser } from './parser.js';

export type { ParsedCommand };

export interface ParseOptions {
  readonly dialect: Dialect;
  readonly maxNesting: number;
  /** Bounds the size of the syntax tree, in bytes. */
  readonly maxMemory?: number | undefined;
}

/** Parses a query or an update. The result depends on no store and no parameter, so it can be cached. */
export function parseCommand(text: string, options: ParseOptions): ParsedCommand {
  try {
    return parse(text, options);
  } catch (error) {
    // Escapes outside strings and IRIs are so rare that they are looked for only once the text has failed.
    const unescaped = hasCode(error, 'SYNTAX_ERROR') ? unescapeNames(text) : text;
    if (unescaped === text) throw error;
    const parsed = parseIfValid(unescaped, options);
    // SPARQL 1.2 no longer allows them.
    if (parsed && (options.dialect === 'kgsql' || parsed.version === '1.1')) return parsed;
    throw error;
  }
}

function parseIfValid(text: string, options: ParseOptions): ParsedCommand | undefined {
  try {
    return parse(text, options);
  } catch {
    return undefined;
  }
}

function parse(text: string, options: ParseOptions): ParsedCommand {
  const { dialect, maxNesting, maxMemory = DEFAULT_LIMITS.maxMemory } = options;
  const parser = new Parser(text, dialect, { maxNesting, maxMemory });
  const request = guardingStack(text, () => parseRequest(parser));
  const { undeclaredPrefixes, variableNames, version } = parser;
  return { text, dialect, version, undeclaredPrefixes, variableNames, ...request };
}

/** Parses what stands between the braces of a WHERE clause in KGSQL, as an ASK query. */
export function parsePattern(
  text: string,
  { maxNesting, maxMemory }: Pick<Limits, 'maxNesting' | 'maxMemory'>,
): ParsedCommand {
  const parser = new Parser(text, 'kgsql', { maxNesting, maxMemory });
  const solutions = guardingStack(text, () => parseModifiers(parser, parseBareGroup(parser)));
  const { undeclaredPrefixes, variableNames } = parser;
  const query = { kind: 'ask', dataset: [], solutions } as const;
  return {
    text,
    dialect: 'kgsql',
    version: undefined,
    undeclaredPrefixes,
    variableNames,
    isUpdate: false,
    prologue: [],
    query,
  };
}
