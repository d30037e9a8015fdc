import neo4j, { type BookmarkManager, type Session, type SessionMode } from 'neo4j-driver';
import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import type { Neo4jLocation } from '../../location.js';
import { explainFailure, isDriverError, isLostConnection } from './failures.js';
import { Pool } from './pool.js';

/** How many rows Neo4j sends before it waits to be asked for more. */
export const FETCH_SIZE = 2048;

/** A request that has waited this long pings the server, which then has `MAX_MISSED_HEARTBEATS` intervals to answer. */
const HEARTBEAT_MS = 500;
const MAX_MISSED_HEARTBEATS = 6;
const MAX_ATTEMPTS = 3;

/** The connections to one Neo4j server or cluster. It tells a slow query from a server that has stopped answering. */
export class Server {
  /** Holds no credentials, so it is safe to show. */
  readonly address: string;
  /**
   * Shared by all sessions, so that a cluster's member waits until it has this process's writes before it reads. A
   * direct `bolt://` connection reads where it writes, and needs none.
   */
  readonly #bookmarks: BookmarkManager | undefined;
  #pool: Pool;
  /** Replaced pools. Each is closed when its last session ends. */
  readonly #retired = new Set<Pool>();
  #heartbeat: Promise<void> | undefined;
  #lastAnswerAt = performance.now();
  #closed = false;

  constructor(private readonly location: Neo4jLocation) {
    this.address = addressOf(location.neo4j);
    this.#bookmarks = this.address.startsWith('neo4j') ? neo4j.bookmarkManager() : undefined;
    this.#pool = new Pool(location);
  }

  /** The time since a query last succeeded. */
  get silentMs(): number {
    return performance.now() - this.#lastAnswerAt;
  }

  /** The caller must `release` it. */
  session(mode: SessionMode, fetchSize = FETCH_SIZE): Session {
    if (this.#closed) throw new KgsqlError('STORE_UNAVAILABLE', 'The store is closed.');
    const { database } = this.location;
    return this.#pool.open({ database, fetchSize, defaultAccessMode: mode, bookmarkManager: this.#bookmarks });
  }

  /** Interrupts the session's query, and rolls back whatever it has not committed. */
  release(session: Session): void {
    for (const pool of [this.#pool, ...this.#retired]) pool.release(session);
    this.#closeRetired((pool) => !pool.isInUse);
  }

  /** Runs `attempt` again, on new connections, if it loses its connection. It must be safe to repeat. */
  async withReconnect<T>(attempt: () => Promise<T>, isWanted = (): boolean => true): Promise<T> {
    for (let attempts = 1; ; attempts++) {
      const pool = this.#pool;
      try {
        return await attempt();
      } catch (error) {
        if (attempts === MAX_ATTEMPTS || this.#closed || !isLostConnection(error) || !isWanted()) throw error;
        // Whatever dropped this connection has probably dropped the idle ones too.
        if (pool === this.#pool) this.#replacePool();
      }
    }
  }

  /**
   * Replaces the bookmarks with the leader's current one. That covers every acknowledged write, and unlike ours it
   * cannot be ahead of a database that was restored from a backup, where each query would wait for it in vain.
   */
  async refreshBookmarks(): Promise<void> {
    const bookmarks = this.#bookmarks;
    if (!bookmarks || this.#closed) return;
    const previous = await bookmarks.getBookmarks();
    try {
      const current = await this.answer(this.withReconnect(() => this.#ping('WRITE')));
      await bookmarks.updateBookmarks(previous, current);
    } catch (error) {
      // A cluster that has no leader can still be read, with the bookmarks that we have.
      if (!isDriverError(error)) throw error;
    }
  }

  /** Waits for a call to the driver for as long as the server is alive, and explains its failure. */
  answer<T>(work: PromiseLike<T>): Promise<T> {
    const noted = (result: T): T => {
      this.#lastAnswerAt = performance.now();
      return result;
    };
    return this.whileAlive(work.then(noted, (error) => Promise.reject(explainFailure(error, this.address))));
  }

  /** Waits for any promise, and fails if the server stops answering in the meantime. */
  whileAlive<T>(work: PromiseLike<T>): Promise<T> {
    let timer: NodeJS.Timeout;
    return new Promise<T>((resolve, reject) => {
      timer = setInterval(() => this.#sharedHeartbeat().catch(reject), HEARTBEAT_MS).unref();
      work.then(resolve, reject);
    }).finally(() => clearInterval(timer));
  }

  close(): Promise<void> {
    this.#closed = true;
    this.#closeRetired(() => true);
    return this.#pool.close();
  }

  /** Commits an empty transaction, which waits for no bookmark and needs no planning. Returns the server's bookmark. */
  async #ping(mode: SessionMode): Promise<string[]> {
    const session = this.#pool.open({ database: this.location.database, defaultAccessMode: mode });
    try {
      await (await session.beginTransaction()).commit();
      return session.lastBookmarks();
    } finally {
      this.release(session);
    }
  }

  #replacePool(): void {
    this.#retired.add(this.#pool);
    this.#pool = new Pool(this.location);
    this.#closeRetired((pool) => !pool.isInUse);
  }

  #closeRetired(shouldClose: (pool: Pool) => boolean): void {
    for (const pool of this.#retired) {
      if (shouldClose(pool) && this.#retired.delete(pool)) pool.close().catch(() => {});
    }
  }

  #sharedHeartbeat(): Promise<void> {
    this.#heartbeat ??= this.#requireAlive().finally(() => {
      this.#heartbeat = undefined;
    });
    return this.#heartbeat;
  }

  async #requireAlive(): Promise<void> {
    if (!this.#closed && (await this.#isAlive())) return;
    if (!this.#closed) {
      // Closing the connections that are in use also ends their transactions, should the server come back.
      this.#replacePool();
      this.#closeRetired(() => true);
    }
    throw new KgsqlError('STORE_UNAVAILABLE', `Neo4j at ${this.address} has stopped answering.`);
  }

  /**
   * A busy server may be slow to answer the ping, so an answer to any request counts as well. This counts timer ticks
   * and not time, so that a stall of this process is not blamed on the server.
   */
  #isAlive(): Promise<boolean> {
    const askedAt = performance.now();
    let timer: NodeJS.Timeout;
    let isWaiting = true;
    return new Promise<boolean>((resolve) => {
      let missed = 0;
      timer = setInterval(() => {
        if (this.#lastAnswerAt > askedAt) resolve(true);
        else if (++missed === MAX_MISSED_HEARTBEATS) resolve(false);
      }, HEARTBEAT_MS).unref();
      const ping = (): Promise<unknown> => this.#ping('READ');
      this.withReconnect(ping, () => isWaiting).then(
        () => resolve(true),
        (error) => resolve(!isLostConnection(error)),
      );
    }).finally(() => {
      isWaiting = false;
      clearInterval(timer);
    });
  }
}

function addressOf(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.host || !/^(bolt|neo4j)(\+s|\+ssc)?:$/.test(url.protocol)) {
    throw badInput('A Neo4j address looks like bolt://localhost:7687 or neo4j+s://example.org.');
  }
  if (url.username || url.password) {
    throw badInput('A Neo4j address cannot hold credentials. Give them in NEO4J_USERNAME and NEO4J_PASSWORD.');
  }
  return `${url.protocol}//${url.host}`;
}
