import { createConnection, Socket } from 'node:net';
import pg from 'pg';
import type { Budget } from '../../../core/runtime/budget.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import { unavailable } from './errors.js';

const CONNECT_TIMEOUT_MS = 10_000;
/** How long a server gets to confirm a goodbye or a cancellation, before its socket is simply closed. */
const CLOSE_TIMEOUT_MS = 1000;
/** What a byte of a reply takes while it is both in the driver's buffer and in a string. */
const MEMORY_PER_BYTE = 4;
const CANCEL_REQUEST_CODE = 80_877_102;
const AS_TEXT = { getTypeParser: () => String };

export interface Reply {
  /** The OID of each column's type. */
  readonly types: readonly number[];
  /** Values are in PostgreSQL's text form. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly bytes: number;
}

/** What `pg` keeps of the server's greeting, and leaves out of its types. */
type Client = pg.Client & { readonly processID?: number | null; readonly secretKey?: number | null };

/** A connection that obeys a request's budget. It runs one statement at a time. Once it is lost, every call fails. */
export class Connection {
  readonly #socket = new Socket();
  readonly #client: Client;
  /** The memory of the reply that is being received. */
  readonly #replyBudget: Budget;
  #replyBytes = 0;
  #isRunning = false;
  #failure: KgsqlError | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly name: string,
    address: string,
    private readonly budget: Budget,
  ) {
    this.#replyBudget = budget.child();
    this.#client = new pg.Client({
      connectionString: address,
      fallback_application_name: 'kgsql',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      stream: () => this.#socket,
      types: AS_TEXT,
    });
    this.#client.on('error', (error) => this.#fail(error));
  }

  /** Connects, and runs the statements that set the session up. */
  async open(setUp: string): Promise<void> {
    try {
      await this.budget.race(this.#client.connect());
      // Ahead of the driver's own listener, which would buffer a value of any size.
      this.#client.connection.stream.prependListener('data', (bytes: Buffer) => this.#count(bytes.length));
      await this.run(setUp);
    } catch (error) {
      throw this.#fail(error);
    }
  }

  /**
   * With `values`, the text must be one statement. Without, it may be several, and the reply is that of the last.
   * A statement that the server refuses throws the driver's error, and any other failure a `KgsqlError`.
   */
  async run(text: string, values?: readonly (string | null)[]): Promise<Reply> {
    if (this.#failure) throw this.#failure;
    const query = { text, values: values && [...values], rowMode: 'array', queryMode: values && 'extended' } as const;
    this.#replyBytes = 0;
    this.#isRunning = true;
    try {
      const { fields, rows } = [await this.budget.race(this.#client.query(query))].flat().at(-1) as pg.QueryArrayResult;
      return { types: fields.map(({ dataTypeID }) => dataTypeID), rows, bytes: this.#replyBytes };
    } catch (error) {
      // The classes 08 and 57P are for a connection that is lost and a server that is shutting down.
      if (error instanceof pg.DatabaseError && !/^(08(?!P01)|57P)/.test(error.code ?? '')) throw error;
      throw this.#fail(error);
    } finally {
      this.#isRunning = false;
      this.#replyBudget.releaseAll();
    }
  }

  /** Ending the connection rolls its transaction back. */
  close(): Promise<void> {
    this.#failure ??= new KgsqlError('CANCELLED', 'The request has ended.');
    this.#closing ??= this.#end();
    return this.#closing;
  }

  async #end(): Promise<void> {
    // A server does not notice that its client has gone while it is busy with a query.
    const cancelling = this.#isRunning ? this.#cancel() : undefined;
    const timer = setTimeout(() => this.#socket.destroy(), CLOSE_TIMEOUT_MS);
    if (!this.#client.processID) this.#socket.destroy();
    await Promise.all([cancelling, this.#client.end().catch(() => {})]);
    clearTimeout(timer);
  }

  /** Sends the protocol's CancelRequest, which takes a connection of its own. */
  #cancel(): Promise<void> {
    const { host, port, processID, secretKey } = this.#client;
    const request = Buffer.alloc(16);
    for (const [index, value] of [request.length, CANCEL_REQUEST_CODE, processID, secretKey].entries()) {
      request.writeInt32BE(value ?? 0, 4 * index);
    }
    const address = host.startsWith('/') ? { path: `${host}/.s.PGSQL.${port}` } : { host, port };
    return new Promise((resolve) => {
      const socket = createConnection({ ...address, signal: AbortSignal.timeout(CLOSE_TIMEOUT_MS) });
      socket.on('error', () => {}).on('close', () => resolve());
      socket.resume().write(request);
    });
  }

  #count(bytes: number): void {
    try {
      this.#replyBytes += bytes;
      if (this.#isRunning) this.#replyBudget.reserve(bytes * MEMORY_PER_BYTE);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Closes the connection, and gives the first reason that there was to. */
  #fail(error: unknown): KgsqlError {
    this.#failure ??= error instanceof KgsqlError ? error : unavailable(error, this.name);
    void this.close();
    return this.#failure;
  }
}
