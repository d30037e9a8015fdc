import { deserialize, serialize } from 'node:v8';
import type { Budget } from '../../core/runtime/budget.js';
import { type Key, runsOf } from './runs.js';

type Container = Record<Key, unknown>;

/** Some members of the array or object at a path. A member that is too large is left empty, and later pieces fill it. */
interface Piece {
  readonly path: readonly Key[];
  readonly keys: readonly Key[];
  readonly members: readonly unknown[];
}

/** Serializes a tree of arrays and plain objects in pieces, so that the main thread can pause while it reads them. */
export function toPieces(value: unknown): Uint8Array[] {
  return Array.from(piecesOf({ value }, []), (piece) => serialize(piece));
}

export async function fromPieces(pieces: readonly Uint8Array[], budget: Budget): Promise<unknown> {
  const root: Container = {};
  for (const bytes of pieces) {
    if (budget.shouldPause()) await budget.pause();
    const { path, keys, members } = deserialize(bytes) as Piece;
    const container = path.reduce((parent, key) => parent[key] as Container, root);
    for (const [index, key] of keys.entries()) container[key] = members[index];
  }
  return root.value;
}

function* piecesOf(container: object, path: readonly Key[]): Generator<Piece> {
  for (const { keys, members, needsSplitting } of runsOf(container)) {
    yield { path, keys, members: needsSplitting ? [Array.isArray(members[0]) ? [] : {}] : members };
    if (needsSplitting) yield* piecesOf(members[0] as object, [...path, ...keys]);
  }
}
