import { once } from 'node:events';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Exchange } from './exchange.js';

/** An answer is held back until it is this long, so that a short one has a length, and an early failure a status. */
const HELD_BACK_LENGTH = 65_536;

export function send(
  response: ServerResponse,
  status: number,
  mediaType: string,
  body: string | Buffer,
  headers?: OutgoingHttpHeaders,
): void {
  const length = Buffer.byteLength(body);
  response.writeHead(status, { 'content-type': withCharset(mediaType), 'content-length': length, ...headers });
  response.end(body);
}

export function sendNothing(response: ServerResponse, status: number, headers?: OutgoingHttpHeaders): void {
  response.writeHead(status, headers).end();
}

/** Sends a 200 answer, and takes chunks no faster than the client reads them. */
export async function sendChunks(exchange: Exchange, mediaType: string, chunks: AsyncIterable<string>): Promise<void> {
  const { request, response } = exchange;
  let pending = '';
  for await (const chunk of chunks) {
    pending += chunk;
    if (pending.length < HELD_BACK_LENGTH) continue;
    if (!response.headersSent) response.writeHead(200, { 'content-type': withCharset(mediaType) });
    if (request.method === 'HEAD') break;
    await write(exchange, pending);
    pending = '';
  }
  if (response.headersSent) response.end(pending);
  else send(response, 200, mediaType, pending);
}

/** Resolves once there is room for more. */
export async function write({ response, options: { signal } }: Exchange, chunk: string | Uint8Array): Promise<void> {
  if (response.write(chunk)) return;
  await once(response, 'drain', { signal }).catch((error: unknown) => {
    throw signal.aborted ? signal.reason : error;
  });
}

export function withCharset(mediaType: string): string {
  return `${mediaType}; charset=utf-8`;
}
