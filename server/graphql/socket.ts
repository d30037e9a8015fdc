import type { Duplex } from 'node:stream';
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL } from 'graphql-ws';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Budget } from '../../core/runtime/budget.js';
import { KgsqlError } from '../../core/runtime/errors.js';
import { budgetFor, type Exchange } from '../http/exchange.js';
import { HttpError, INTERNAL_ERROR, maskedMessage } from '../http/failure.js';

/** A client that has sent nothing between two pings, not even the answer to the first, is gone. */
const PING_MS = 30_000;
/** How long a client has to confirm that the socket is closed. */
const CLOSE_GRACE_MS = 1000;
/** With more than this waiting to be sent, the client's messages are not read, as each would add a reply. */
const MAX_UNSENT_BYTES = 2 ** 20;
/** What a client may send before it is known to have a token: as much as the headers of a request. */
const MAX_ANONYMOUS_BYTES = 128 * 1024;
/** Bytes are held as they arrive, and once more when they are joined. */
const MEMORY_PER_BYTE = 2;
const MAX_REASON_LENGTH = 123;
/** `ws` keeps its limit in 32 bits. */
const MAX_PAYLOAD = 2 ** 31 - 1;

export const GOING_AWAY = 1001;
const MESSAGE_TOO_BIG = 1009;

/** Completes the handshake of a request to upgrade, and takes its connection over. */
export function acceptSocket(exchange: Exchange, head: Buffer): Socket {
  const { request, response, limits } = exchange;
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: Math.min(limits.maxBodySize, MAX_PAYLOAD),
    handleProtocols: (offered) => (offered.has(GRAPHQL_TRANSPORT_WS_PROTOCOL) ? GRAPHQL_TRANSPORT_WS_PROTOCOL : false),
  });
  let accepted: WebSocket | undefined;
  let problem = 'The connection has closed';
  server.on('headers', (headers) => headers.push(`X-Request-Id: ${exchange.id}`));
  server.on('wsClientError', (error) => {
    problem = error.message;
  });
  // With no `verifyClient`, this finishes before it returns.
  server.handleUpgrade(request, request.socket, head, (webSocket) => {
    accepted = webSocket;
  });
  if (!accepted) throw new HttpError(400, `The WebSocket handshake is not valid: ${problem}.`);
  // `ws` has answered. The response is kept only to tell the log its status.
  response.detachSocket(request.socket);
  response.writeHead(101);
  return new Socket(accepted, request.socket, exchange);
}

/** A WebSocket that holds a bounded amount of memory, however fast its client writes or slowly it reads. */
export class Socket {
  readonly closed: Promise<void>;
  /** Until this is set, the client may send only a little. */
  isAuthenticated = false;
  /** Charged with what has been received and not yet handled. */
  readonly #received: Budget;
  #bytesRead = 0;
  #inbox: Promise<void> = Promise.resolve();
  #inboxSize = 0;
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly webSocket: WebSocket,
    connection: Duplex,
    private readonly exchange: Exchange,
  ) {
    this.#received = budgetFor(exchange);
    let bytesAtLastPing = -1;
    const pings = setInterval(() => {
      if (this.#bytesRead === bytesAtLastPing) webSocket.terminate();
      else webSocket.ping();
      bytesAtLastPing = this.#bytesRead;
    }, PING_MS);
    this.closed = new Promise<void>((resolve) => webSocket.once('close', () => resolve())).then(() => {
      clearInterval(pings);
      return this.#inbox;
    });
    connection.prependListener('data', (chunk: Buffer) => this.#charge(chunk.length));
    webSocket.on('ping', (data) => this.#enqueue(() => void this.#write((done) => webSocket.pong(data, false, done))));
    // A malformed or oversized frame. `ws` has already sent the closing code.
    webSocket.on('error', (error: NodeJS.ErrnoException) => {
      exchange.errorCode ??= error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH' ? 'LIMIT_EXCEEDED' : 'BAD_INPUT';
      this.#terminateSoon();
    });
  }

  get protocol(): string {
    return this.webSocket.protocol;
  }

  get isOpen(): boolean {
    return this.webSocket.readyState === this.webSocket.OPEN;
  }

  /** Hands the messages over one at a time, in order. If `handle` throws, the socket closes. */
  onMessage(handle: (text: string) => Promise<void>): void {
    this.webSocket.on('message', (data) =>
      this.#enqueue(async () => {
        await handle(String(data));
        this.#received.releaseAll();
      }),
    );
  }

  /** Sends the chunks as one message. Resolves when the system has taken it, or the socket has closed. */
  send(chunks: readonly (string | Buffer)[]): Promise<unknown> {
    return this.#write((done) => {
      for (const chunk of chunks.slice(0, -1)) this.webSocket.send(chunk, { binary: false, fin: false });
      this.webSocket.send(chunks[chunks.length - 1], { binary: false }, done);
    });
  }

  close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.webSocket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_LENGTH));
    this.#terminateSoon();
  }

  /** Records the error and closes the socket, with the error's code and message as the reason. */
  fail(error: unknown): void {
    if (!this.isOpen) return;
    this.exchange.report(error);
    if (error instanceof KgsqlError) this.close(closeCodeOf(error), `${error.code}: ${error.message}`);
    else this.close(CloseCode.InternalServerError, `${INTERNAL_ERROR}: ${maskedMessage(this.exchange.id)}`);
  }

  #write(start: (done: (error?: Error) => void) => void): Promise<unknown> {
    if (this.isOpen) this.#lastWrite = new Promise(start);
    return this.#lastWrite;
  }

  #enqueue(work: () => void | Promise<void>): void {
    if (!this.isOpen) return;
    this.#inboxSize++;
    this.webSocket.pause();
    this.#inbox = this.#inbox.then(async () => {
      try {
        if (this.isOpen) await work();
      } catch (error) {
        this.fail(error);
      }
      if (this.webSocket.bufferedAmount > MAX_UNSENT_BYTES) await this.#lastWrite;
      if (--this.#inboxSize === 0) this.webSocket.resume();
    });
  }

  #charge(bytes: number): void {
    this.#bytesRead += bytes;
    try {
      if (!this.isAuthenticated && this.#bytesRead > MAX_ANONYMOUS_BYTES) {
        throw new KgsqlError('LIMIT_EXCEEDED', `connection_init may have ${MAX_ANONYMOUS_BYTES} bytes at most.`);
      }
      this.#received.reserve(bytes * MEMORY_PER_BYTE);
    } catch (error) {
      this.fail(error);
      this.webSocket.pause();
    }
  }

  #terminateSoon(): void {
    const timer = setTimeout(() => this.webSocket.terminate(), CLOSE_GRACE_MS);
    this.webSocket.once('close', () => clearTimeout(timer));
  }
}

function closeCodeOf({ code }: KgsqlError): number {
  if (code === 'UNAUTHENTICATED' || code === 'FORBIDDEN') return CloseCode.Forbidden;
  if (code === 'STORE_UNAVAILABLE') return GOING_AWAY;
  return code === 'LIMIT_EXCEEDED' ? MESSAGE_TOO_BIG : CloseCode.BadRequest;
}
