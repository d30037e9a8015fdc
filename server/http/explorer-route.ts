import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import Negotiator from 'negotiator';
import type { Exchange } from './exchange.js';
import { assemble, type PageDocument, type PageParts } from './explorer-document.js';
import { methodNotAllowed } from './failure.js';
import { send, sendNothing } from './respond.js';

type Page = PageDocument & { readonly gzipped: Buffer };

let page: Promise<Page> | undefined;

export async function serveExplorer({ request, response }: Exchange): Promise<void> {
  if (request.method !== 'GET' && request.method !== 'HEAD') throw methodNotAllowed(request.method, 'GET, HEAD');
  page ??= loadPage();
  const { html, gzipped, policy, version } = await page;
  const headers = {
    'content-security-policy': policy,
    'referrer-policy': 'same-origin',
    'cache-control': 'no-cache',
    etag: `W/"${version}"`,
  };
  response.appendHeader('vary', 'accept-encoding');
  if (request.headers['if-none-match'] === headers.etag) sendNothing(response, 304, headers);
  else if (new Negotiator(request).encoding(['gzip']) === undefined) send(response, 200, 'text/html', html, headers);
  else send(response, 200, 'text/html', gzipped, { ...headers, 'content-encoding': 'gzip' });
}

async function loadPage(): Promise<Page> {
  const document = assemble(await loadParts());
  return { ...document, gzipped: await promisify(gzip)(document.html) };
}

/** The build leaves the bundle beside this file. When the service runs from its sources, it bundles on demand. */
async function loadParts(): Promise<PageParts> {
  if (!import.meta.url.endsWith('.ts'))
    return JSON.parse(await readFile(new URL('explorer-page.json', import.meta.url), 'utf8'));
  const { bundleExplorer } = await import(new URL('../../scripts/build-explorer.ts', import.meta.url).href);
  return bundleExplorer();
}
