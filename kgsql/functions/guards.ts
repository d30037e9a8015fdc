import { constants } from 'node:buffer';
import { createContext, Script } from 'node:vm';
import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import { LIMITS } from '../../core/runtime/limits.js';

/** The part of an expression's `Scope` that the guards need. */
interface Runtime {
  readonly budget: Budget;
  readonly sharesThread?: boolean;
}

// One call of a function cannot pause, so these bounds keep each call short.

/** A string is copied several times on its way out, and a row may hold several. */
const MEMORY_PER_CHARACTER = 32;
/** Leaves room for ENCODE_FOR_URI, which may give nine characters for one. */
const MAX_STRING_LENGTH = Math.floor(constants.MAX_STRING_LENGTH / 10);
const MAX_DIGITS_TO_READ = 20_000;
/** Multiplication and division take quadratic time. */
const MAX_DIGITS_TO_MULTIPLY = 5_000;
/** Of a year, and of each number in a duration. */
export const MAX_DATE_DIGITS = 1_000;
const MAX_REGEX_MS = 1000;
/** How long one expression may block the thread that serves other requests. */
const MAX_SHARED_MS = 15;
/** On a longer string, the slowest functions could take more than `MAX_SHARED_MS`. */
const MAX_SHARED_STRING_LENGTH = 2 ** 19;

/** Thrown when an expression is too slow for the main thread. Expressions have no effects, so a worker starts it anew. */
export class TooSlow {}

/** Called between the steps of an expression that handles a long value, with the length of that value. */
export function checkProgress(length: number, { budget, sharesThread }: Runtime): void {
  budget.check();
  if (sharesThread && (length > MAX_SHARED_STRING_LENGTH || budget.overdueMs > MAX_SHARED_MS)) throw new TooSlow();
}

export function checkLength(length: number, budget: Budget): void {
  const { maxMemory } = budget.limits;
  const maxLength = Math.min(Math.floor(maxMemory / MEMORY_PER_CHARACTER), MAX_STRING_LENGTH);
  if (length <= maxLength) return;
  if (maxLength === MAX_STRING_LENGTH)
    throw fixedLimitExceeded('stringLength', 'a computed string', maxLength, 'characters');
  const { flag } = LIMITS.maxMemory;
  const message = `The limit on a computed string is ${maxLength} characters, and was exceeded. ${flag} changes it.`;
  throw new KgsqlError('LIMIT_EXCEEDED', message, { limit: 'maxMemory', flag, value: maxMemory });
}

export function checkDigitsToRead(digits: number): void {
  if (digits <= MAX_DIGITS_TO_READ) return;
  throw fixedLimitExceeded('numberLength', 'a number in a calculation', MAX_DIGITS_TO_READ, 'digits');
}

export function checkDigitsToMultiply(digits: number): void {
  if (digits <= MAX_DIGITS_TO_MULTIPLY) return;
  throw fixedLimitExceeded('productLength', 'an exact product or quotient', MAX_DIGITS_TO_MULTIPLY, 'digits');
}

export function checkDateDigits(digits: number): void {
  if (digits <= MAX_DATE_DIGITS) return;
  throw fixedLimitExceeded('dateLength', 'a computed year or duration', MAX_DATE_DIGITS, 'digits');
}

const CALL_WORK = new Script('work()');
let sandbox: { work?: (() => unknown) | undefined } | undefined;

/**
 * Runs work on a regular expression that may take long, and stops it if it does.
 * A script's timeout is the only way to interrupt synchronous code. It skips the `finally` blocks of `work`.
 */
export function runInterruptibly<T>(work: () => T, { budget, sharesThread }: Runtime): T {
  sandbox ??= createContext({});
  sandbox.work = work;
  try {
    const timeout = Math.min(sharesThread ? MAX_SHARED_MS : MAX_REGEX_MS, Math.ceil(budget.remainingMs) + 2);
    return CALL_WORK.runInContext(sandbox, { timeout }) as T;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    budget.check();
    if (sharesThread) throw new TooSlow();
    throw fixedLimitExceeded('regexTime', 'one use of a regular expression', MAX_REGEX_MS, 'ms');
  } finally {
    sandbox.work = undefined;
  }
}

function fixedLimitExceeded(limit: string, subject: string, value: number, unit: string): KgsqlError {
  const message = `The limit on ${subject} is ${value} ${unit}, and was exceeded.`;
  return new KgsqlError('LIMIT_EXCEEDED', message, { limit, value });
}
