import { once } from 'node:events';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Exchange } from './exchange.js';

/** A response is buffered up to this size, so that a short one has a Content-Length and an early error a status. */
const BUFFERED_BYTES = 131_072;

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

/** Sends a response, and takes chunks no faster than the client reads them. */
export async function sendChunks(
  exchange: Exchange,
  mediaType: string,
  chunks: AsyncIterable<string | Buffer>,
  status = 200,
): Promise<void> {
  const { request, response } = exchange;
  let pending: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    pending.push(bytes);
    length += bytes.length;
    if (length < BUFFERED_BYTES) continue;
    if (!response.headersSent) response.writeHead(status, { 'content-type': withCharset(mediaType) });
    if (request.method === 'HEAD') break;
    await write(exchange, joined(pending));
    [pending, length] = [[], 0];
  }
  if (response.headersSent) response.end(joined(pending));
  else send(response, status, mediaType, joined(pending));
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

function joined(pieces: readonly Buffer[]): Buffer {
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}
