import { type ErrorCode, type ErrorDetails, KgsqlError } from '../../core/runtime/errors.js';
import { type LimitName, limitExceeded } from '../../core/runtime/limits.js';

/** How much of a long line is shown on each side of the caret. */
const WINDOW = 60;
const MAX_QUOTATION_LENGTH = 40;

const TITLES: Partial<Record<ErrorCode, string>> = {
  SYNTAX_ERROR: 'Syntax error',
  LIMIT_EXCEEDED: 'Limit exceeded',
  UNDEFINED_FILTER: 'Undefined filter',
};

export interface Problem {
  /** `SYNTAX_ERROR` unless given. */
  readonly code?: ErrorCode;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly details?: ErrorDetails;
}

export class LocatedError extends KgsqlError {
  constructor(
    code: ErrorCode,
    message: string,
    details: ErrorDetails,
    /** The message without its place, excerpt and hint. */
    readonly reason: string,
  ) {
    super(code, message, details);
  }
}

/** An error that names the line and column of an offset, and shows them with a caret. */
export function errorAt(text: string, offset: number, problem: Problem): KgsqlError {
  const { code = 'SYNTAX_ERROR', message, hint } = problem;
  const { line, lineStart } = lineOf(text, offset);
  const column = offset - lineStart + 1;
  const lines = [
    `${TITLES[code] ?? 'Bad input'} at line ${line}, column ${column}: ${message}`,
    excerpt(text, offset, line, lineStart),
  ];
  if (hint) lines.push(`Hint: ${hint}`);
  const details = { line, column, ...(code === 'SYNTAX_ERROR' && { expected: [] }), ...problem.details };
  return new LocatedError(code, lines.join('\n'), details, message);
}

export function limitExceededAt(text: string, offset: number, name: LimitName, value: number): KgsqlError {
  const { code, message, details } = limitExceeded(name, value);
  return errorAt(text, offset, { code, message, details });
}

/** Reports a full stack, which only a nesting limit far above the default lets a command reach. */
export function guardingStack<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    const message = 'The command is nested too deeply to be read, whatever --max-nesting allows.';
    throw errorAt(text, 0, { code: 'LIMIT_EXCEEDED', message, details: { limit: 'maxNesting' } });
  }
}

/** A user's text, made short and printable enough for a message. */
export function truncate(text: string): string {
  return printable(text.length > MAX_QUOTATION_LENGTH ? `${text.slice(0, MAX_QUOTATION_LENGTH)}…` : text);
}

function lineOf(text: string, offset: number): { line: number; lineStart: number } {
  const lineBreak = /\r\n?|\n/g;
  let line = 1;
  let lineStart = 0;
  while (lineBreak.test(text) && lineBreak.lastIndex <= offset) {
    line++;
    lineStart = lineBreak.lastIndex;
  }
  return { line, lineStart };
}

function excerpt(text: string, offset: number, line: number, lineStart: number): string {
  const from = offset - lineStart > 2 * WINDOW ? offset - WINDOW : lineStart;
  const before = (from > lineStart ? '…' : '') + printable(text.slice(from, offset));
  const [rest] = text.slice(offset, offset + WINDOW + 1).split(/[\r\n]/, 1);
  const after = printable(rest.length > WINDOW ? `${rest.slice(0, WINDOW)}…` : rest);
  const margin = ' '.repeat(String(line).length);
  return `  ${line} | ${before}${after}\n  ${margin} | ${' '.repeat([...before].length)}^`;
}

function printable(text: string): string {
  return text.toWellFormed().replace(/\p{Cc}/gu, ' ');
}
