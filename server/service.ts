import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { badInput, messageOf } from '../core/runtime/errors.js';
import type { Engine } from '../kgsql/api.js';
import { createHandler, type HandlerOptions } from './handler.js';

const SERVER_OPTIONS = {
  // Queries sent by GET are long.
  maxHeaderSize: 128 * 1024,
  // Longer than load balancers keep an idle connection, or they would send requests into one that is closing.
  keepAliveTimeout: 75_000,
  // The handler enforces the timeout, with an error that names the flag.
  requestTimeout: 0,
  headersTimeout: 60_000,
};

export interface ServiceOptions extends HandlerOptions {
  readonly host: string;
  readonly port: number;
}

export interface Service {
  readonly url: string;
  /** Waits for the requests in progress, and stops listening. The engine stays open. */
  close(): Promise<void>;
}

export async function listen(engine: Engine, options: ServiceOptions): Promise<Service> {
  const { host, logger } = options;
  const handler = createHandler(engine, options);
  const server = createServer(SERVER_OPTIONS, handler.handle);
  handler.attach(server);
  await once(server.listen(options.port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'another program is using it' : messageOf(error);
    throw badInput(`Cannot listen on ${host}, port ${options.port}: ${cause}. --host and --port choose another.`);
  });
  server.on('error', (error) => logger.error({ err: error }, 'could not accept a connection'));

  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      // Closing first would cut off responses that are still being flushed. Meanwhile new requests get a 503.
      await handler.drain();
      server.close();
      server.closeAllConnections();
    },
  };
}
