import type { IncomingMessage, ServerResponse } from 'node:http';
import { badInput, KgsqlError } from '../../core/runtime/errors.js';
import { sendNothing } from '../http/respond.js';
import { isLoopback } from './loopback.js';

/**
 * Lets in the pages of this service, of any localhost port and of the listed origins, with the CORS headers that they
 * need. Other pages are refused outright: CORS alone would only hide the answer to a form post that had already run.
 */
export function originGuard(listed: readonly string[]): (request: IncomingMessage, response: ServerResponse) => void {
  const origins = new Set(listed.map(normalizeOrigin));

  function isAllowed(page: string, host: string | undefined): boolean {
    const url = webAddress(page);
    if (origins.has('*')) return true;
    return (
      url !== undefined && (url.host === host?.toLowerCase() || isLoopback(url.hostname) || origins.has(url.origin))
    );
  }

  return ({ method, headers }, response) => {
    const { origin, referer, host, 'sec-fetch-site': site, 'sec-fetch-mode': mode } = headers;
    const isReading = method === 'GET' || method === 'HEAD';
    // A GET with no Origin comes from a followed link, a program, or a tag such as <img>. Only a tag is checked.
    const isEmbedded = (site === 'cross-site' || site === 'same-site') && !(isReading && mode === 'navigate');
    const page = origin ?? (isEmbedded ? (referer ?? 'null') : isReading ? undefined : referer);
    if (page === undefined || site === 'same-origin') return;
    if (!isAllowed(page, host)) {
      const name = webAddress(page)?.origin ?? 'an unknown origin';
      throw new KgsqlError('FORBIDDEN', `Pages from ${name} may not use this service. --cors adds an origin.`);
    }
    if (origin === undefined) return;
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', 'location, retry-after, x-request-id');
  };
}

export function answerPreflight(request: IncomingMessage, response: ServerResponse): void {
  sendNothing(response, 204, {
    'access-control-allow-methods': 'GET, HEAD, POST, PUT, DELETE',
    'access-control-allow-headers': request.headers['access-control-request-headers'] ?? 'authorization, content-type',
    'access-control-allow-private-network': 'true',
    'access-control-max-age': '600',
  });
}

function normalizeOrigin(text: string): string {
  const origin = text === '*' ? text : webAddress(text)?.origin;
  if (origin === undefined || (origin !== '*' && origin.includes('*'))) {
    throw badInput(`--cors takes an origin such as https://app.example.org, or "*", not ${JSON.stringify(text)}.`);
  }
  return origin;
}

function webAddress(text: string): URL | undefined {
  return /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}
