import { deserialize, serialize } from 'node:v8';
import type { Budget } from '../../storage/budget.js';

/** So many values are read back in about a millisecond. */
const VALUES_PER_PIECE = 4096;

type Container = Record<string | number, unknown>;
type Key = string | number;

/** Some members of the array or object at a path. One that is too large stands here empty, for later pieces to fill. */
interface Piece {
  readonly path: readonly Key[];
  readonly keys: Key[];
  readonly members: unknown[];
}

/** Serializes a tree of arrays and plain objects so that it can be read back a little at a time. */
export function toPieces(value: unknown): Uint8Array[] {
  return Array.from(piecesOf({ value }, []), (piece) => serialize(piece));
}

export async function fromPieces(pieces: readonly Uint8Array[], budget: Budget): Promise<unknown> {
  const root: Container = {};
  for (const bytes of pieces) {
    if (budget.shouldPause()) await budget.pause();
    const { path, keys, members } = deserialize(bytes) as Piece;
    const container = path.reduce((parent, key) => parent[key] as Container, root);
    if (Array.isArray(container)) container.push(...members);
    else for (const [index, key] of keys.entries()) define(container, key, members[index]);
  }
  return root.value;
}

function* piecesOf(container: Container, path: readonly Key[]): Generator<Piece> {
  let piece: Piece = { path, keys: [], members: [] };
  let values = 0;
  for (const key of Array.isArray(container) ? container.keys() : Object.keys(container)) {
    const member = container[key];
    const size = countValues(member, VALUES_PER_PIECE);
    const isLarge = size > VALUES_PER_PIECE;
    piece.keys.push(key);
    piece.members.push(isLarge ? emptyLike(member) : member);
    values += size;
    if (values <= VALUES_PER_PIECE) continue;
    yield piece;
    if (isLarge) yield* piecesOf(member as Container, [...path, key]);
    piece = { path, keys: [], members: [] };
    values = 0;
  }
  if (values > 0) yield piece;
}

/** Stops counting once it is past `most`. */
function countValues(value: unknown, most: number): number {
  if (typeof value !== 'object' || value === null) return 1;
  let count = 1;
  for (const member of Array.isArray(value) ? value : Object.values(value)) {
    if (count > most) break;
    count += countValues(member, most - count);
  }
  return count;
}

function emptyLike(container: unknown): unknown {
  return Array.isArray(container) ? [] : {};
}

/** Unlike an assignment, this takes `__proto__` for a key like any other. */
function define(container: Container, key: Key, value: unknown): void {
  Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
}
