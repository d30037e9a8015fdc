import { setTimeout as sleep } from 'node:timers/promises';
import { createRemoteJWKSet, errors, type JWTVerifyGetKey } from 'jose';
import { KgsqlError, messageOf } from '../../core/runtime/errors.js';

/** A key that the provider has withdrawn is accepted for at most this long, if the provider can be reached. */
const REFRESH_MS = 60_000;
/** If it cannot, the last keys serve for this long. */
const MAX_STALE_MS = 3_600_000;
/** Anybody can send a token with an unknown key, so the provider is asked at most this often. */
const MIN_INTERVAL_MS = 1000;
const FETCH_TIMEOUT_MS = 5000;

/** The public keys of an OpenID provider, kept fresh. */
export class KeySet {
  readonly #remote: ReturnType<typeof createRemoteJWKSet>;
  #loadedAt = -Infinity;
  #triedAt = -Infinity;
  #hasFailed = false;
  #loading: Promise<void> | undefined;

  constructor(
    url: URL,
    private readonly events: { onLoad(): void; onFailure(reason: string): void },
  ) {
    // `jose` would refuse every token during an outage, and a new key for half a minute, so it only loads when told to.
    this.#remote = createRemoteJWKSet(url, {
      cacheMaxAge: Infinity,
      cooldownDuration: Infinity,
      timeoutDuration: FETCH_TIMEOUT_MS,
    });
  }

  readonly keyFor: JWTVerifyGetKey = async (header, token) => {
    const age = Date.now() - this.#loadedAt;
    if (age > REFRESH_MS) {
      const loading = this.#load();
      // A provider that is known to be down must not hold up every request.
      if (!this.#hasFailed || age > MAX_STALE_MS) await loading;
      if (Date.now() - this.#loadedAt > MAX_STALE_MS) throw unavailable();
    }
    try {
      return await this.#remote(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey)) throw error;
      await this.#load();
      if (this.#hasFailed) throw unavailable();
      return this.#remote(header, token);
    }
  };

  #load(): Promise<void> {
    this.#loading ??= this.#loadInTurn().finally(() => {
      this.#loading = undefined;
    });
    return this.#loading;
  }

  async #loadInTurn(): Promise<void> {
    await sleep(Math.max(0, Math.min(MIN_INTERVAL_MS, this.#triedAt + MIN_INTERVAL_MS - Date.now())), undefined, {
      ref: false,
    });
    try {
      await this.#remote.reload();
      [this.#loadedAt, this.#hasFailed] = [Date.now(), false];
      this.events.onLoad();
    } catch (error) {
      if (!this.#hasFailed) this.events.onFailure(messageOf((error as Error).cause ?? error));
      this.#hasFailed = true;
    }
    this.#triedAt = Date.now();
  }
}

function unavailable(): KgsqlError {
  return new KgsqlError('STORE_UNAVAILABLE', 'The token cannot be checked, as the key set is out of reach. Try again.');
}
