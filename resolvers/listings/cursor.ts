import { badInput, type KgsqlError } from '../../core/runtime/errors.js';

/** Where a page ended. `order` names the way of paging, so that a listing goes on as it began. */
export interface Cursor {
  readonly order: string;
  readonly keys: readonly (string | null)[];
}

export function encodeCursor(order: string, keys: readonly (string | undefined)[]): string {
  return Buffer.from(JSON.stringify([order, ...keys])).toString('base64url');
}

export function decodeCursor(text: string | null | undefined): Cursor | undefined {
  if (text == null) return undefined;
  const parts = parseJson(Buffer.from(text, 'base64url').toString());
  const isKey = (part: unknown): boolean => part === null || (typeof part === 'string' && part !== '');
  if (!Array.isArray(parts) || typeof parts[0] !== 'string' || !parts.every(isKey)) throw foreignCursor();
  return { order: parts[0], keys: parts.slice(1) };
}

/** The key of a cursor that must have just one. */
export function keyOf(cursor: Cursor | undefined, order: string): string | undefined {
  if (!cursor) return undefined;
  const [key] = cursor.keys;
  if (cursor.order !== order || cursor.keys.length !== 1 || key === null) throw foreignCursor();
  return key;
}

export function foreignCursor(): KgsqlError {
  const advice = 'Pass a cursor from an earlier page with the same arguments.';
  return badInput(`"after" is not a cursor of this listing. ${advice}`, { argument: 'after' });
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
