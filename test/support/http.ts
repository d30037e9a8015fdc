import { type IncomingHttpHeaders, request } from 'node:http';
import { text } from 'node:stream/consumers';

export interface RawAnswer {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

interface RawOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** A request with exactly these headers, where `fetch` would add some and refuse others, such as Host. */
export function rawRequest(url: string, { body, ...options }: RawOptions = {}): Promise<RawAnswer> {
  return new Promise((resolve, reject) => {
    request(url, { ...options, agent: false }, (response) => {
      const { statusCode = 0, headers } = response;
      text(response).then((received) => resolve({ status: statusCode, headers, body: received }), reject);
    })
      .on('error', reject)
      .end(body);
  });
}

/** A pattern with 10 to the power of `digits` solutions, which needs no data. */
export function crossProduct(digits: number): string {
  return Array.from({ length: digits }, (_, index) => `VALUES ?v${index} { 0 1 2 3 4 5 6 7 8 9 }`).join(' ');
}

/** A query that would run for days in constant memory. */
export const RUNAWAY = `SELECT (SUM(?v0 * ?v5 + ?v11) AS ?sum) { ${crossProduct(12)} }`;

/** One value from `/metrics`. */
export async function metric(url: string, name: string): Promise<number> {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length));
}

export function requestsInProgress(url: string): Promise<number> {
  return metric(url, 'kgsql_requests_in_progress');
}
