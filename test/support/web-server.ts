import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Store } from 'oxigraph';
import { onTestFinished } from 'vitest';
import { PROLOGUE } from './short-terms.js';

export interface Received {
  readonly method: string;
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  /** The SPARQL query in the form, if there is one. */
  readonly query: string;
}

/** A server on loopback that records its requests, and is closed when the current test ends. */
export async function startWebServer(respond: (request: Received, response: ServerResponse) => unknown) {
  const received: Received[] = [];
  const server = createServer(async (incoming, response) => {
    const query = new URLSearchParams(await text(incoming)).get('query') ?? '';
    const request = { method: incoming.method!, path: incoming.url!, headers: incoming.headers, query };
    received.push(request);
    try {
      await respond(request, response);
    } catch (error) {
      response.writeHead(400).end(String(error));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, received };
}

/** A SPARQL endpoint of another make. As the standard allows, it labels blank nodes anew in each answer. */
export function startEndpoint(data: string) {
  const store = new Store();
  store.update(`${PROLOGUE} INSERT DATA { ${data} }`);
  return startWebServer(({ query }, response) => {
    const labels: string[] = [];
    const json = (store.query(query, { results_format: 'json' }) as string).replace(
      /(?<="bnode","value":")\w+/g,
      (label) => {
        if (!labels.includes(label)) labels.push(label);
        return `nodeID://${labels.indexOf(label)}`;
      },
    );
    response.setHeader('content-type', 'application/sparql-results+json').end(json);
  });
}
