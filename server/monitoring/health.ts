import { hasCode, KgsqlError } from '../../core/runtime/errors.js';
import type { Engine } from '../../kgsql/api.js';
import type { Route } from '../http/exchange.js';
import { send } from '../http/respond.js';

const PROBE_TIMEOUT_MS = 5000;

/** Answers 200 only if the store has just answered. Concurrent requests share one read of it. */
export function healthRoute(engine: Engine): Route {
  let probe: Promise<void> | undefined;

  async function askStore(): Promise<void> {
    const reader = await engine.read({ limits: { timeout: PROBE_TIMEOUT_MS } });
    try {
      await reader.snapshot.pageStatements([{ selector: {}, limit: 1 }]);
    } finally {
      await reader.close();
    }
  }

  return async ({ response }) => {
    probe ??= askStore().finally(() => {
      probe = undefined;
    });
    await probe.catch((cause: unknown) => {
      // This route is public, so the store's address and its error go only to the log.
      if (!hasCode(cause, 'STORE_UNAVAILABLE') && !hasCode(cause, 'TIMEOUT')) throw cause;
      throw new KgsqlError('STORE_UNAVAILABLE', 'The store does not answer.', {}, { cause });
    });
    send(response, 200, 'application/json', '{"status":"ok"}\n', { 'cache-control': 'no-store' });
  };
}
