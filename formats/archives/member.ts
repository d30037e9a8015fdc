import { badInput, KgsqlError, messageOf } from '../../core/runtime/errors.js';

/** A file in an archive. It can be opened only until the next member is asked for. */
export interface Member {
  readonly path: string;
  open(): AsyncIterable<Uint8Array>;
}

/** A library's error, as one for the user. */
export function damaged(kind: 'tar' | 'zip', error: unknown): KgsqlError {
  if (error instanceof KgsqlError) return error;
  return badInput(`The ${kind} archive is damaged or cut short: ${messageOf(error).replace(/\.$/, '')}.`);
}

/** Orders paths by name, with `part2` before `part10`, and a table's header file before the files of its rows. */
export function comparePaths(left: string, right: string): number {
  const [first, second] = [left, right].map((path) =>
    path.replace(/[-_.]?headers?(?=[^/]*$)/i, '\0').replace(/\d+/g, (digits) => digits.padStart(12, '0')),
  );
  return first < second ? -1 : Number(first > second);
}
