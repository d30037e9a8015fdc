import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { Server as TlsServer } from 'node:tls';

/** `head` is what the client has sent after its headers. */
export type UpgradeListener = (request: IncomingMessage, head: Buffer) => void;

const listenersByServer = new WeakMap<Server, Map<string, UpgradeListener>>();

/** Hands the server's WebSocket handshakes at one path to `listener`, and changes nothing for other requests. */
export function onWebSocket(server: Server, path: string, listener: UpgradeListener): void {
  const listeners = listenersByServer.get(server) ?? listenForUpgrades(server);
  listeners.set(path, listener);
}

function listenForUpgrades(server: Server): Map<string, UpgradeListener> {
  const listeners = new Map<string, UpgradeListener>();
  listenersByServer.set(server, listeners);
  server.on('upgrade', (request, socket, head) => {
    const path = (request.url ?? '').split('?', 1)[0].replace(/\/$/, '');
    const listener = request.headers.upgrade?.toLowerCase() === 'websocket' ? listeners.get(path) : undefined;
    if (listener) listener(request, head);
    else if (server.listenerCount('upgrade') === 1) serveWithoutUpgrade(server, request, socket, head);
  });
  return listeners;
}

/**
 * Once a server listens for upgrades, Node no longer serves any request that offers one. But Java's HTTP client and
 * `curl --http2` offer HTTP/2 on ordinary requests. So the connection goes back to the server without the offer.
 */
function serveWithoutUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const lines = [`${method} ${url} HTTP/${httpVersion}`];
  for (let index = 0; index < rawHeaders.length; index += 2) {
    if (rawHeaders[index].toLowerCase() !== 'upgrade') lines.push(`${rawHeaders[index]}: ${rawHeaders[index + 1]}`);
  }
  socket.unshift(Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1'), head]));
  server.emit(server instanceof TlsServer ? 'secureConnection' : 'connection', socket);
}
