import neo4j, { type Driver, type Session, type SessionConfig } from 'neo4j-driver';
import type { Neo4jLocation } from '../../location.js';

/** A connection that has been idle for this long is tested before it is used, as a proxy may have dropped it. */
const TEST_AFTER_IDLE_MS = 500;
/** How long that test, or making a new connection, may take. */
const ACQUIRE_TIMEOUT_MS = 2500;
/** A request holds a connection for each result that it is reading, so a small pool could deadlock. */
const MAX_CONNECTIONS = 4096;

/** A driver's connections. The driver cannot drop only its idle ones, so a pool that has gone bad is replaced whole. */
export class Pool {
  readonly #driver: Driver;
  readonly #sessions = new Set<Session>();

  constructor({ neo4j: url, username, password }: Neo4jLocation) {
    const credentials = password === undefined ? undefined : neo4j.auth.basic(username ?? 'neo4j', password);
    this.#driver = neo4j.driver(url, credentials, {
      connectionAcquisitionTimeout: ACQUIRE_TIMEOUT_MS,
      connectionLivenessCheckTimeout: TEST_AFTER_IDLE_MS,
      connectionTimeout: ACQUIRE_TIMEOUT_MS,
      disableAutoCommitRetries: true,
      disableLosslessIntegers: true,
      maxConnectionPoolSize: MAX_CONNECTIONS,
      notificationFilter: { minimumSeverityLevel: 'OFF' },
      telemetryDisabled: true,
    });
  }

  get isInUse(): boolean {
    return this.#sessions.size > 0;
  }

  open(config: SessionConfig): Session {
    const session = this.#driver.session(config);
    this.#sessions.add(session);
    return session;
  }

  /** Does nothing to another pool's session. Closing a busy one sends RESET, which interrupts its query at once. */
  release(session: Session): void {
    if (this.#sessions.delete(session)) session.close().catch(() => {});
  }

  close(): Promise<void> {
    return this.#driver.close();
  }
}
