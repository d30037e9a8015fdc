import neo4j, { type Driver, type Session, type SessionMode } from 'neo4j-driver';
import { badInput, KgsqlError } from '../../../core/runtime/errors.js';
import type { Neo4jLocation } from '../../open.js';
import { explainFailure, isLostConnection } from './failures.js';

/** How many rows Neo4j sends before it waits to be asked for more. */
export const FETCH_SIZE = 2048;

/** A wait of this long starts a ping, and the server has this many such spans to show any sign of life. */
const HEARTBEAT_MS = 500;
const MISSED_HEARTBEATS = 6;
const CONNECT_TIMEOUT_MS = 5000;
/** A request holds a connection for each result that it is reading, so a small pool could deadlock. */
const MAX_CONNECTIONS = 4096;

/** The way to one Neo4j server or cluster, which tells a slow query from a server that has stopped answering. */
export class Server {
  /** Safe to show. */
  readonly address: string;
  /** Shared by all sessions, so that in a cluster each reads what the others wrote. */
  readonly #bookmarks = neo4j.bookmarkManager();
  #driver: Driver;
  #heartbeat: Promise<void> | undefined;
  #answers = 0;
  #closed = false;

  constructor(private readonly location: Neo4jLocation) {
    this.address = addressOf(location.neo4j);
    this.#driver = connect(location);
  }

  session(mode: SessionMode, fetchSize = FETCH_SIZE): Session {
    if (this.#closed) throw new KgsqlError('STORE_UNAVAILABLE', 'The store is closed.');
    const { database } = this.location;
    return this.#driver.session({ database, fetchSize, defaultAccessMode: mode, bookmarkManager: this.#bookmarks });
  }

  /** Waits for the driver for as long as the server shows signs of life. */
  answer<T>(work: PromiseLike<T>): Promise<T> {
    const counted = (result: T): T => {
      this.#answers++;
      return result;
    };
    return this.whileAlive(work.then(counted, (error) => Promise.reject(explainFailure(error, this.address))));
  }

  /** As `answer`, for work whose end says nothing of the server. */
  whileAlive<T>(work: PromiseLike<T>): Promise<T> {
    let timer: NodeJS.Timeout;
    return new Promise<T>((resolve, reject) => {
      timer = setInterval(() => this.#sharedHeartbeat().catch(reject), HEARTBEAT_MS).unref();
      work.then(resolve, reject);
    }).finally(() => clearInterval(timer));
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#driver.close();
  }

  #sharedHeartbeat(): Promise<void> {
    this.#heartbeat ??= this.#expectSignOfLife().finally(() => {
      this.#heartbeat = undefined;
    });
    return this.#heartbeat;
  }

  async #expectSignOfLife(): Promise<void> {
    if (!this.#closed && (await this.#isAlive())) return;
    if (!this.#closed) {
      // Any pooled connection may be dead without knowing it. Closing them also ends their transactions.
      this.#driver.close().catch(() => {});
      this.#driver = connect(this.location);
    }
    throw new KgsqlError('STORE_UNAVAILABLE', `Neo4j at ${this.address} has stopped answering.`);
  }

  /**
   * A busy server may be slow to take the ping, so an answer to any request will do as well. This counts ticks, not
   * time, so that a stall of this process is not blamed on the server.
   */
  #isAlive(): Promise<boolean> {
    const answers = this.#answers;
    let timer: NodeJS.Timeout;
    return new Promise<boolean>((resolve) => {
      let missed = 0;
      timer = setInterval(() => {
        if (this.#answers > answers) resolve(true);
        else if (++missed === MISSED_HEARTBEATS) resolve(false);
      }, HEARTBEAT_MS).unref();
      this.#driver.getServerInfo({ database: this.location.database }).then(
        () => resolve(true),
        (error) => resolve(!isLostConnection(error)),
      );
    }).finally(() => clearInterval(timer));
  }
}

function connect({ neo4j: url, username, password }: Neo4jLocation): Driver {
  const credentials = password === undefined ? undefined : neo4j.auth.basic(username ?? 'neo4j', password);
  return neo4j.driver(url, credentials, {
    connectionTimeout: CONNECT_TIMEOUT_MS,
    disableAutoCommitRetries: true,
    disableLosslessIntegers: true,
    maxConnectionPoolSize: MAX_CONNECTIONS,
    notificationFilter: { minimumSeverityLevel: 'OFF' },
    telemetryDisabled: true,
  });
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
