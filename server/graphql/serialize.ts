// The one way from a result to bytes, whichever transport carries them.

import type { Budget } from '../../core/runtime/budget.js';
import { isLarge, runsOf } from '../../kgsql/background/runs.js';
import { RawJsonList } from '../../resolvers/commands/result-rows.js';

type Chunk = string | Buffer;

/**
 * A message that holds a result, as JSON on one line. A small message is a string. A large one comes in chunks, and
 * other requests run between them.
 */
export function serialize(message: object, budget: Budget): string | AsyncIterable<Chunk> {
  return isLarge(message) ? pausing(chunksOf(message), budget) : JSON.stringify(message);
}

/** The same, for a transport that needs a whole message before it sends any of it. */
export async function serializeWhole(message: object, budget: Budget): Promise<Buffer[]> {
  const json = serialize(message, budget);
  if (typeof json === 'string') return [Buffer.from(json)];
  const buffers: Buffer[] = [];
  for await (const chunk of json) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    // The chunks of a `RawJsonList` were charged when they were made.
    if (bytes !== chunk) budget.reserve(bytes.length);
    buffers.push(bytes);
  }
  return buffers;
}

async function* pausing(chunks: Iterable<Chunk>, budget: Budget): AsyncIterable<Chunk> {
  for (const chunk of chunks) {
    yield chunk;
    if (budget.shouldPause()) await budget.pause();
  }
}

function* chunksOf(container: object): Generator<Chunk> {
  if (container instanceof RawJsonList) return yield* ['[', ...container.chunks, ']'];
  const isArray = Array.isArray(container);
  yield isArray ? '[' : '{';
  let separator = '';
  for (const { keys, members, needsSplitting } of runsOf(container)) {
    if (needsSplitting) {
      yield isArray ? separator : `${separator}${JSON.stringify(keys[0])}:`;
      yield* chunksOf(members[0] as object);
    } else {
      const run = isArray ? members : Object.fromEntries(keys.map((key, index) => [key, members[index]]));
      yield separator + JSON.stringify(run).slice(1, -1);
    }
    separator = ',';
  }
  yield isArray ? ']' : '}';
}
