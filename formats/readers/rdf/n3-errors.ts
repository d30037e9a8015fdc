import type { KgsqlError } from '../../../core/runtime/errors.js';
import { syntaxError } from '../../staging/intake.js';

export interface N3Error extends Error {
  readonly context: { readonly line: number };
}

export function isN3Error(error: unknown): error is N3Error {
  return error instanceof Error && 'context' in error;
}

/** N3's message in plain words and without its line, which is not always the file's. */
export function fromN3Error(error: N3Error, hint = ''): KgsqlError {
  const cause = error.message
    .replace(/ on line \d+\.$/, '')
    .replace(/\beof\b/, 'the end of the text')
    .replace('Expected entity', 'Expected an IRI, a blank node or a literal');
  return syntaxError(cause + hint);
}
