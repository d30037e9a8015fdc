import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badInput, messageOf } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { peek } from './peek.js';

const GZIP = '1f8b';

/** Unpacks gzip, which it knows by its first bytes, and passes anything else through. */
export async function* decompress(bytes: AsyncIterable<Uint8Array>, maxSize: number): AsyncIterable<Uint8Array> {
  const { head, whole } = await peek(bytes, 8);
  const signature = Buffer.concat(head).toString('hex', 0, 8);
  yield* signature.startsWith(GZIP) ? gunzip(whole, maxSize) : whole;
}

async function* gunzip(bytes: AsyncIterable<Uint8Array>, maxSize: number): AsyncIterable<Uint8Array> {
  // A failure reaches the loop below, so the pipeline's own callback has nothing to do.
  const unpacked: AsyncIterable<Buffer> = pipeline(bytes, createGunzip({ chunkSize: 2 ** 16 }), () => {});
  let size = 0;
  try {
    for await (const piece of unpacked) {
      size += piece.length;
      if (size > maxSize) throw limitExceeded('maxDecompressedSize', maxSize);
      yield piece;
    }
  } catch (error) {
    const isZlibError = (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    throw isZlibError ? badInput(`The gzip data is damaged or cut short: ${messageOf(error)}.`) : error;
  }
}
