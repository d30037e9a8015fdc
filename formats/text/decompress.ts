import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badInput, KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { peek } from './peek.js';

const GZIP = /^1f8b/;
/** "BZh", the block size, and the mark of a block or of the end. */
const BZIP2 = /^425a683[1-9](?:314159|177245)/;

/** Unpacks gzip and bzip2, which it knows by their first bytes, and passes anything else through. */
export async function* decompress(bytes: AsyncIterable<Uint8Array>, maxSize: number): AsyncIterable<Uint8Array> {
  const { head, whole } = await peek(bytes, 8);
  const signature = Buffer.concat(head).toString('hex', 0, 8);
  if (GZIP.test(signature)) yield* gunzip(whole, sizeCheck(maxSize));
  else if (BZIP2.test(signature)) yield* bunzip(whole, sizeCheck(maxSize));
  else yield* whole;
}

/** Adds up the sizes of unpacked pieces, and throws once they pass the limit. */
export function sizeCheck(maxSize: number): (piece: Uint8Array) => void {
  let size = 0;
  return (piece) => {
    size += piece.length;
    if (size > maxSize) throw limitExceeded('maxDecompressedSize', maxSize);
  };
}

async function* gunzip(bytes: AsyncIterable<Uint8Array>, check: (piece: Buffer) => void): AsyncIterable<Uint8Array> {
  // A failure reaches the loop below, so the pipeline's own callback has nothing to do.
  const unpacked: AsyncIterable<Buffer> = pipeline(bytes, createGunzip({ chunkSize: 2 ** 16 }), () => {});
  try {
    for await (const piece of unpacked) {
      check(piece);
      yield piece;
    }
  } catch (error) {
    const isZlibError = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    throw isZlibError ? badInput(`The gzip data is damaged or cut short: ${messageOf(error)}.`) : error;
  }
}

/** The library unpacks within each call of `write`, so it is fed by hand, one small piece at a time. */
async function* bunzip(bytes: AsyncIterable<Uint8Array>, check: (piece: Buffer) => void): AsyncIterable<Uint8Array> {
  const { default: createBunzip } = await import('unbzip2-stream');
  const stream = createBunzip();
  const blocks: Buffer[] = [];
  stream.on('data', (block: Buffer) => {
    check(block);
    blocks.push(block);
  });
  stream.on('error', (error: unknown) => {
    throw error instanceof KgsqlError ? error : badInput('The bzip2 data is damaged or cut short.');
  });
  for await (const piece of bytes) {
    for (let start = 0; start < piece.length; start += 2 ** 14) {
      stream.write(piece.subarray(start, start + 2 ** 14));
      yield* blocks.splice(0);
    }
  }
  stream.end();
  yield* blocks;
}
