import { hasCode } from '../../core/runtime/errors.js';
import { DEFAULT_LIMITS } from '../../core/runtime/limits.js';
import type { Dialect } from '../dialect.js';
import type { ParsedCommand } from './ast/commands.js';
import { unescapeNames } from './escapes.js';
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
