import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { badInput, KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { limitExceeded } from '../../core/runtime/limits.js';
import { accountOf } from '../../core/runtime/memory-pool.js';
import { budgetFor, type Exchange } from './exchange.js';
import { HttpError } from './failure.js';

type Body = Buffer<ArrayBuffer>;

export const FORM = 'application/x-www-form-urlencoded';

/** Text is copied as it is decoded, unescaped and parsed. */
export const MEMORY_PER_BYTE_OF_TEXT = 6;
/** A body is held as it arrives, and copied when its chunks are joined. */
const MEMORY_PER_BYTE = 2;
const DECOMPRESSED_CHUNK_BYTES = 2 ** 16;
const BYTES_PER_PIECE = 2 ** 20;

const DECOMPRESSORS = new Map([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** A Content-Type without its parameters; empty if there is none. */
export function mediaTypeOf(contentType = ''): string {
  return contentType.split(';', 1)[0].trim().toLowerCase();
}

export function charsetOf(contentType = ''): string | undefined {
  return /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1];
}

/** The whole body, decompressed. Every route reads through here, so the limits on size hold for all. */
export async function readBody(exchange: Exchange): Promise<Body> {
  const { request } = exchange;
  if (request.readableEnded) return bodyReadByHost(request);
  const { maxBodySize } = exchange.limits;
  if (Number(request.headers['content-length']) > maxBodySize) throw limitExceeded('maxBodySize', maxBodySize);
  const body = await receive(request, 'maxBodySize', exchange);
  const encoding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  return encoding === 'identity' ? body : decompress(body, encoding, exchange);
}

export async function readText(exchange: Exchange): Promise<string> {
  const charset = charsetOf(exchange.request.headers['content-type']);
  if (charset && !/^(utf-?8|us-ascii)$/i.test(charset)) {
    throw new HttpError(415, `The body must be in UTF-8, not ${charset}.`);
  }
  const body = await readBody(exchange);
  const { maxMemory } = exchange.limits;
  if (body.length * MEMORY_PER_BYTE_OF_TEXT > maxMemory) throw limitExceeded('maxMemory', maxMemory);
  accountOf(exchange.options.signal)?.change(body.length * (MEMORY_PER_BYTE_OF_TEXT - MEMORY_PER_BYTE));
  if (!isUtf8(body)) throw badInput('The body is not valid UTF-8.');
  const text = body.length <= BYTES_PER_PIECE ? body.toString() : await decodeInPieces(body, exchange);
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

async function decodeInPieces(body: Buffer, exchange: Exchange): Promise<string> {
  const budget = budgetFor(exchange);
  const decoder = new StringDecoder();
  let text = '';
  for (let start = 0; start < body.length; start += BYTES_PER_PIECE) {
    await budget.pause();
    text += decoder.write(body.subarray(start, start + BYTES_PER_PIECE));
  }
  return text;
}

async function decompress(body: Buffer, encoding: string, exchange: Exchange): Promise<Body> {
  const decompressor = DECOMPRESSORS.get(encoding)?.({ chunkSize: DECOMPRESSED_CHUNK_BYTES });
  if (!decompressor) throw new HttpError(415, `The Content-Encoding must be gzip, deflate or br, not ${encoding}.`);
  try {
    return await new Promise((resolve, reject) => {
      receive(decompressor.on('error', reject).end(body), 'maxDecompressedSize', exchange).then(resolve, reject);
    });
  } catch (error) {
    throw error instanceof KgsqlError ? error : badInput(`The body is not valid ${encoding}: ${messageOf(error)}.`);
  } finally {
    decompressor.destroy();
  }
}

function receive(stream: Readable, limit: 'maxBodySize' | 'maxDecompressedSize', exchange: Exchange): Promise<Body> {
  const { signal } = exchange.options;
  const account = accountOf(signal);
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const chunks: Buffer[] = [];
    let size = 0;
    // The rest of a refused body is discarded, not cut off, so that its sender gets to read the answer.
    const refuse = (error: unknown): void => {
      stream.off('data', collect).off('end', finish).resume();
      chunks.length = 0;
      reject(error);
    };
    const collect = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      try {
        if (size > exchange.limits[limit]) throw limitExceeded(limit, exchange.limits[limit]);
        account?.change(chunk.length * MEMORY_PER_BYTE);
      } catch (error) {
        refuse(error);
      }
    };
    const finish = (): void => resolve(Buffer.concat(chunks.splice(0)));
    stream.on('data', collect).on('end', finish);
    signal.addEventListener('abort', () => refuse(signal.reason));
  });
}

/** A server that mounts the handler may have a body parser in front of it, as Express often has. */
function bodyReadByHost(request: IncomingMessage & { body?: unknown }): Body {
  const { body = '' } = request;
  if (typeof body === 'string' || body instanceof Uint8Array) return Buffer.from(body);
  if (mediaTypeOf(request.headers['content-type']) !== FORM) return Buffer.from(JSON.stringify(body));
  const fields = Object.entries(body ?? {}).flatMap(([name, value]) =>
    [value].flat().map((item): [string, string] => [name, String(item)]),
  );
  return Buffer.from(new URLSearchParams(fields).toString());
}
