// GraphQL over WebSocket, in the protocol of the graphql-ws library. That library's own server serializes each result
// in one go and cannot cancel a running query, so only its message parser and its codes are used.
//
// The handshake is an HTTP request, and has passed the host and origin checks. Each operation on the socket is then a
// request of its own: its token is checked, and it is admitted, timed, logged and counted like one over HTTP.

import type { ExecutionResult } from 'graphql';
import {
  CloseCode,
  GRAPHQL_TRANSPORT_WS_PROTOCOL,
  type Message,
  MessageType,
  parseMessage,
  type SubscribeMessage,
} from 'graphql-ws';
import type { GraphQLParams } from 'graphql-yoga';
import { isRecord } from '../../core/runtime/collections.js';
import { badInput, hasCode, KgsqlError, messageOf } from '../../core/runtime/errors.js';
import { tokenExpired } from '../access/jwt.js';
import { MEMORY_PER_BYTE_OF_TEXT } from '../http/body.js';
import { budgetFor, type Exchange, type ServiceRequest } from '../http/exchange.js';
import { CLIENT_CLOSED, statusOf } from '../http/failure.js';
import { authorOf, type RequestLifecycle } from '../http/lifecycle.js';
import { callAt, RequestContext } from '../http/request-context.js';
import { failedResult, formatResult } from './errors.js';
import { checkJsonSize } from './json-size.js';
import { follow, type GraphqlRunner, isSubscription } from './runner.js';
import { serializeWhole } from './serialize.js';
import { acceptSocket, GOING_AWAY, type Socket } from './socket.js';

const INIT_TIMEOUT_MS = 10_000;

/** Serves a request to upgrade, and resolves when its socket has closed and all its operations have ended. */
export function serveWebSocket(
  exchange: Exchange,
  head: Buffer,
  runner: GraphqlRunner,
  lifecycle: RequestLifecycle,
): Promise<void> {
  return new Session(acceptSocket(exchange, head), exchange, runner, lifecycle).serve();
}

/** One operation on a socket. */
interface Operation {
  readonly id: string;
  readonly context: RequestContext;
  readonly request: ServiceRequest;
}

class Session {
  /** By the client's id. An operation leaves as soon as either side has ended it, and is then sent nothing more. */
  readonly #operations = new Map<string, Operation>();
  readonly #running = new Set<Promise<void>>();
  #cancelExpiry: (() => void) | undefined;
  #operationCount = 0;
  #authorization: string | undefined;
  #author: string | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly exchange: Exchange,
    private readonly runner: GraphqlRunner,
    private readonly lifecycle: RequestLifecycle,
  ) {}

  async serve(): Promise<void> {
    const { socket, exchange } = this;
    const initTimeout = setTimeout(() => {
      if (!socket.isAuthenticated) socket.close(CloseCode.ConnectionInitialisationTimeout, 'No connection_init came.');
    }, INIT_TIMEOUT_MS);
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
      socket.close(CloseCode.SubprotocolNotAcceptable, `The subprotocol must be ${GRAPHQL_TRANSPORT_WS_PROTOCOL}.`);
    }
    socket.onMessage(async (text) => this.#handle(await this.#parse(text), text.length));
    exchange.options.signal.addEventListener('abort', () => void this.#stop());
    exchange.holdOpen();
    await socket.closed;
    clearTimeout(initTimeout);
    this.#cancelExpiry?.();
    this.#cancelAll();
    await Promise.all(this.#running);
  }

  /** On shutdown, queries and mutations finish first. The closing code tells clients to connect and subscribe again. */
  async #stop(): Promise<void> {
    const { reason } = this.exchange.options.signal;
    if (hasCode(reason, 'CANCELLED')) this.#cancelAll();
    // The signal may fire while an operation is starting, before it is in the set.
    do await Promise.all(this.#running);
    while (this.#running.size > 0);
    this.socket.close(GOING_AWAY, messageOf(reason));
  }

  async #authenticate(): Promise<void> {
    const { expiresAt } = await this.lifecycle.authenticate(this.#authorization);
    if (expiresAt !== undefined) this.#cancelExpiry = callAt(expiresAt, () => void this.#expire());
  }

  /** The subscriptions end by themselves, with an error. The closing code tells clients to connect with a new token. */
  async #expire(): Promise<void> {
    await Promise.all(this.#running);
    this.socket.fail(tokenExpired());
  }

  async #parse(text: string): Promise<Message> {
    const budget = budgetFor(this.exchange);
    try {
      await checkJsonSize(text, budget);
    } finally {
      budget.releaseAll();
    }
    try {
      return parseMessage(text);
    } catch (error) {
      throw badInput(`The message is not valid: ${messageOf(error)}.`);
    }
  }

  async #handle(message: Message, length: number): Promise<void> {
    const { socket } = this;
    switch (message.type) {
      case MessageType.ConnectionInit:
        if (socket.isAuthenticated)
          return socket.close(CloseCode.TooManyInitialisationRequests, 'Already initialised.');
        this.#authorization = authorizationIn(message.payload) ?? this.exchange.request.headers.authorization;
        this.#author = headerIn(message.payload, 'kgsql-author') ?? authorOf(this.exchange.request);
        await this.#authenticate();
        socket.isAuthenticated = true;
        return this.#notify({ type: MessageType.ConnectionAck });
      case MessageType.Ping:
        return this.#notify({ ...message, type: MessageType.Pong });
      case MessageType.Pong:
        return;
      case MessageType.Subscribe:
        if (!socket.isAuthenticated) return socket.close(CloseCode.Unauthorized, 'Send connection_init first.');
        if (this.#operations.has(message.id)) {
          return socket.close(CloseCode.SubscriberAlreadyExists, `Subscriber for ${message.id} already exists`);
        }
        return this.#start(message, length);
      case MessageType.Complete:
        return this.#cancel(message.id);
      case MessageType.ConnectionAck:
      case MessageType.Next:
      case MessageType.Error:
        throw badInput(`Only a server may send a message of type "${message.type}".`);
    }
  }

  /**
   * Resolves once a query or a mutation is running, or a subscription is in place. The next message waits until then,
   * so a subscription sees the writes that follow it on its socket, and a burst of them counts as one request at a time.
   */
  #start({ id, payload }: SubscribeMessage, length: number): Promise<void> {
    const context = new RequestContext();
    const request = this.lifecycle.open(`${this.exchange.id}.${++this.#operationCount}`, context);
    const operation = { id, context, request };
    this.#operations.set(id, operation);
    return new Promise((started) => {
      const running = this.#run(operation, payload as GraphQLParams, length, started).then((status) => {
        this.lifecycle.close(request, context, { route: 'graphql', method: 'WS', path: this.exchange.path, status });
        this.#running.delete(running);
        started();
      });
      this.#running.add(running);
    });
  }

  /** Resolves to the status for the log: the one that the operation would have had over HTTP. */
  async #run(operation: Operation, params: GraphQLParams, length: number, started: () => void): Promise<number> {
    const { context, request } = operation;
    try {
      await this.lifecycle.authorize(request, this.#authorization, this.#author);
      this.lifecycle.admit(context, true);
      budgetFor(request).reserve(length * MEMORY_PER_BYTE_OF_TEXT);
      const outcome = await this.runner.runMessage(params, request, started);
      const results = isSubscription(outcome) ? follow(outcome, request) : [outcome];
      started();
      for await (const result of results) await this.#sendResult(operation, result);
      this.#finish(operation, { id: operation.id, type: MessageType.Complete });
      return hasCode(context.signal.reason, 'CANCELLED') && !request.isLongLived ? CLIENT_CLOSED : 200;
    } catch (error) {
      this.#sendErrors(operation, failedResult(error));
      return error instanceof KgsqlError ? statusOf(error) : 500;
    }
  }

  /** Waits until the result has gone out, so a slow reader's events wait in its subscription's bounded backlog. */
  async #sendResult(operation: Operation, result: ExecutionResult): Promise<void> {
    if (!('data' in result)) return this.#sendErrors(operation, result);
    const { id, request, context } = operation;
    const message = { id, type: MessageType.Next, payload: formatResult(result, request) };
    const chunks = await serializeWhole(message, budgetFor(request));
    if (this.#operations.get(id) === operation) await context.unlessStopped(this.socket.send(chunks));
  }

  #sendErrors(operation: Operation, result: ExecutionResult): void {
    const { errors = [] } = formatResult(result, operation.request);
    this.#finish(operation, { id: operation.id, type: MessageType.Error, payload: errors });
  }

  #finish(operation: Operation, message: Message): void {
    if (this.#operations.get(operation.id) !== operation) return;
    this.#operations.delete(operation.id);
    // A client renews only those subscriptions that were still open when the socket closed.
    if (!(operation.request.isLongLived && this.exchange.options.signal.aborted)) this.#notify(message);
  }

  #notify(message: Message): void {
    void this.socket.send([JSON.stringify(message)]);
  }

  #cancel(id: string): void {
    this.#operations.get(id)?.context.stop(new KgsqlError('CANCELLED', 'The client ended the operation.'));
    this.#operations.delete(id);
  }

  #cancelAll(): void {
    for (const id of this.#operations.keys()) this.#cancel(id);
  }
}

/** A browser cannot set headers on a WebSocket, so clients put the token in `connectionParams`, in several ways. */
function authorizationIn(params: unknown): string | undefined {
  if (!isRecord(params)) return undefined;
  const header = headerIn(params, 'authorization');
  if (header !== undefined) return header;
  const token = params.token ?? params.authToken;
  return typeof token === 'string' ? `Bearer ${token}` : undefined;
}

function headerIn(params: unknown, header: string): string | undefined {
  if (!isRecord(params)) return undefined;
  const entries = [params, params.headers].filter(isRecord).flatMap((record) => Object.entries(record));
  const [, value] = entries.find(([name]) => name.toLowerCase() === header) ?? [];
  return typeof value === 'string' ? value : undefined;
}
