import { badInput, type KgsqlError } from '../../core/runtime/errors.js';

type CursorArgument = 'after' | 'before';

/** A position in a listing. */
export interface Cursor {
  /** As the client gave it, and in which argument. */
  readonly text: string;
  readonly argument: CursorArgument;
  /** Names the sort order, so that a cursor from a listing with another order is refused. */
  readonly order: string;
  readonly keys: readonly (string | null)[];
}

export function encodeCursor(order: string, keys: readonly (string | undefined)[]): string {
  return Buffer.from(JSON.stringify([order, ...keys])).toString('base64url');
}

export function decodeCursor(text: string | null | undefined, argument: CursorArgument): Cursor | undefined {
  if (text == null) return undefined;
  const parts = parseJson(Buffer.from(text, 'base64url').toString());
  const isKey = (part: unknown): boolean => part === null || (typeof part === 'string' && part !== '');
  if (!Array.isArray(parts) || typeof parts[0] !== 'string' || !parts.every(isKey)) throw foreignCursor({ argument });
  return { text, argument, order: parts[0], keys: parts.slice(1) };
}

/** The key of a cursor that must have just one. */
export function keyOf(cursor: Cursor | undefined, order: string): string | undefined {
  if (!cursor) return undefined;
  const [key] = cursor.keys;
  if (cursor.order !== order || cursor.keys.length !== 1 || key === null) throw foreignCursor(cursor);
  return key;
}

export function foreignCursor({ argument }: Pick<Cursor, 'argument'>): KgsqlError {
  const advice = 'Pass a cursor from an earlier page with the same arguments.';
  return badInput(`"${argument}" is not a cursor of this listing. ${advice}`, { argument });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
