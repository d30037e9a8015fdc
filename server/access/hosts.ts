import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import { isLoopback } from './loopback.js';

const HOST = /^([\w.-]+|\[[\da-f:.]+\])(:\d*)?$/i;

/**
 * Guards against DNS rebinding, in which a web page points its own name at this machine to pass for the same origin.
 * A request over loopback must therefore call the service by a loopback name, an IP address or a listed name.
 */
export function hostGuard(allowed: readonly string[] | 'any'): (request: IncomingMessage) => void {
  const names = allowed === 'any' ? undefined : new Set(allowed.map(nameOf));
  let lastAccepted: string | undefined;

  return ({ headers: { host }, socket }) => {
    if (host === undefined || host === lastAccepted) return;
    const name = nameOf(host);
    if (!names || names.has(name) || isLoopback(name) || isIP(name.replace(/[[\]]/g, ''))) lastAccepted = host;
    else if (names.size > 0 || isLoopback(socket.localAddress ?? '')) {
      throw new KgsqlError('FORBIDDEN', `This service does not go by the name ${name}. --allow-host adds a name.`);
    }
  };
}

function nameOf(host: string): string {
  const name = HOST.exec(host)?.[1];
  if (name === undefined) throw badInput(`${JSON.stringify(host)} is not a host name.`);
  return name.toLowerCase();
}
