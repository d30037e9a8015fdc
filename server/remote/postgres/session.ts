import type { Budget } from '../../../core/runtime/budget.js';
import { KgsqlError } from '../../../core/runtime/errors.js';
import type { Term } from '../../../core/terms/term.js';
import type { SqlRows } from '../../../kgsql/databases.js';
import { Connection, type Reply } from './connection.js';
import { errorOfQuery } from './errors.js';
import { parameterOf, readerOf } from './values.js';

/** A query's first fetch is small, so that LIMIT can stop it early. Later ones grow, up to about this many bytes. */
const FIRST_FETCH = 64;
const MAX_FETCH = 4096;
const BYTES_PER_FETCH = 2 ** 20;
/** The server's own timeout only matters if this process dies, so it comes a little after the request's. */
const TIMEOUT_MARGIN_MS = 1000;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/**
 * One request's use of one database: a connection with one read-only transaction, so all its queries see one state.
 *
 * Each query is a cursor. That lets several stream at once, and PostgreSQL takes only a single SELECT as a cursor's
 * query, so no text can end the transaction or make it writable. A savepoint is kept after the last step that worked, so
 * that one query's error does not fail the others.
 */
export class Session {
  #connection: Connection | undefined;
  /** The steps of all queries take turns on the connection. */
  #lastStep: Promise<unknown> | undefined;
  #cursors = 0;
  /** They are closed along with the next fetch, which saves a round trip for each. */
  readonly #finishedCursors: string[] = [];
  #isClosed = false;

  constructor(
    private readonly name: string,
    private readonly address: string,
    private readonly budget: Budget,
  ) {}

  async *select(query: string, values: readonly (Term | undefined)[]): AsyncIterable<SqlRows> {
    const cursor = `kgsql_${++this.#cursors}`;
    const fetch = (connection: Connection, count: number): Promise<Reply> => {
      const closings = this.#finishedCursors.splice(0).map((finished) => `CLOSE ${finished};`);
      return connection.run(`${closings.join('')} RELEASE step; SAVEPOINT step; FETCH ${count} FROM ${cursor}`);
    };
    let count = FIRST_FETCH;
    let reply = await this.#step(query, async (connection) => {
      await connection.run(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${query}`, values.map(parameterOf));
      return fetch(connection, count);
    });
    try {
      const readers = reply.types.map(readerOf);
      for (;;) {
        const rows = reply.rows.map((row) =>
          row.map((text, column) => (text === null ? undefined : readers[column](text))),
        );
        yield { columns: readers.length, rows };
        if (rows.length < count) return;
        count = Math.max(1, Math.min(MAX_FETCH, count * 4, Math.floor((count * BYTES_PER_FETCH) / reply.bytes)));
        reply = await this.#step(query, (connection) => fetch(connection, count));
      }
    } finally {
      this.#finishedCursors.push(cursor);
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#connection?.close();
  }

  #step(query: string, work: (connection: Connection) => Promise<Reply>): Promise<Reply> {
    const step = (this.#lastStep ?? Promise.resolve()).then(async () => {
      const connection = this.#connection ?? (await this.#begin());
      try {
        return await work(connection);
      } catch (error) {
        if (error instanceof KgsqlError) throw error;
        await connection.run('ROLLBACK TO step').catch(() => connection.close());
        throw errorOfQuery(error, this.name, query);
      }
    });
    this.#lastStep = step.catch(() => {});
    return step;
  }

  /** It fixes the forms in which values are sent as text. A stricter timeout of the database's own stays. */
  async #begin(): Promise<Connection> {
    if (this.#isClosed) throw new KgsqlError('CANCELLED', 'The request has ended.');
    const connection = new Connection(this.name, this.address, this.budget);
    this.#connection = connection;
    const timeout = Math.min(MAX_TIMEOUT_MS, Math.ceil(this.budget.remainingMs) + TIMEOUT_MARGIN_MS);
    await connection.open(
      `BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY;
       SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL bytea_output = hex; SET LOCAL extra_float_digits = 1;
       SELECT set_config(name, least(nullif(setting::int, 0), ${timeout})::text, true)
         FROM pg_catalog.pg_settings WHERE name = 'statement_timeout';
       SAVEPOINT step`,
    );
    return connection;
  }
}
