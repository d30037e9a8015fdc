import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import type { Neo4jLocation } from '../../storage/location.js';

/** Bolt's COMMIT as it is sent: the length of a chunk, and a structure of no fields with its tag. */
const COMMIT = Buffer.from([0x00, 0x02, 0xb0, 0x12]);

/** Stands between a store and the test server, on loopback, to misbehave as a network does. */
export class Neo4jProxy {
  /** Swallows all traffic and leaves the connections open. */
  silent = false;
  /** Cuts the next commit's connection, on its way to the server or on the answer's way back. */
  cutCommit: 'request' | 'answer' | undefined;
  /** Lets the next commit through, and then swallows what its connection answers. */
  muteCommit = false;
  /** All that clients have sent. */
  sent = '';
  readonly #sockets = new Set<Socket>();
  readonly #clients = new Set<Socket>();
  readonly #dropped = new WeakMap<Socket, 'reset' | 'ignore'>();
  readonly #listener = createServer({ noDelay: true }, (client) => this.#relay(client));
  #lastUsed: Socket | undefined;
  #port = 0;

  private constructor(private readonly target: URL) {}

  /** A proxy that goes down when the current test ends. */
  static async before({ neo4j }: Neo4jLocation): Promise<Neo4jProxy> {
    const proxy = new Neo4jProxy(new URL(neo4j));
    await proxy.comeUp();
    onTestFinished(() => proxy.goDown());
    return proxy;
  }

  get location(): Neo4jLocation {
    return { neo4j: `bolt://127.0.0.1:${this.#port}` };
  }

  async comeUp(): Promise<void> {
    await once(this.#listener.listen(this.#port, '127.0.0.1'), 'listening');
    this.#port = (this.#listener.address() as AddressInfo).port;
  }

  async goDown(): Promise<void> {
    for (const socket of this.#sockets) socket.destroy();
    await new Promise((resolve) => this.#listener.close(resolve));
  }

  /** Forgets the open connections without telling the client, as a proxy does with idle ones. New ones work. */
  dropConnections(onNextUse: 'reset' | 'ignore', { exceptLastUsed = false } = {}): void {
    for (const client of this.#clients) {
      if (!exceptLastUsed || client !== this.#lastUsed) this.#dropped.set(client, onNextUse);
    }
  }

  #relay(client: Socket): void {
    const server = connect({ host: this.target.hostname, port: Number(this.target.port || 7687), noDelay: true });
    const cut = () => {
      for (const socket of [client, server]) this.#sockets.delete(socket.destroy());
    };
    for (const socket of [client, server]) this.#sockets.add(socket.on('error', cut).on('close', cut));
    this.#clients.add(client.on('close', () => this.#clients.delete(client)));
    let cutting: typeof this.cutCommit;
    let isMuted = false;
    client.on('data', (data) => {
      if (this.#dropped.get(client) === 'reset') client.resetAndDestroy();
      if (this.#dropped.has(client)) return;
      this.#lastUsed = client;
      this.sent += data.toString('latin1');
      if (data.includes(COMMIT)) {
        [cutting, this.cutCommit] = [this.cutCommit, undefined];
        [isMuted, this.muteCommit] = [this.muteCommit, false];
      }
      if (cutting === 'request') cut();
      else if (!this.silent) server.write(data);
    });
    server.on('data', (data) => {
      if (cutting) cut();
      else if (!this.silent && !isMuted) client.write(data);
    });
  }
}
