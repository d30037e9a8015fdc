import type { Exchange } from '../http/exchange.js';
import { send } from '../http/respond.js';
import { GRAPHIQL_TABS } from './graphiql-tabs.js';

/** The page is one document that talks to this service alone, and no other page may frame it. */
const POLICY = [
  "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:",
  "frame-ancestors 'none'",
  "base-uri 'none'",
].join('; ');

const pages = new Map<boolean, Promise<Buffer>>();

export async function serveGraphiql({ response, search }: Exchange): Promise<void> {
  const hasQuery = new URLSearchParams(search).has('query');
  const page = pages.get(hasQuery) ?? render(hasQuery);
  pages.set(hasQuery, page);
  send(response, 200, 'text/html', await page, { 'content-security-policy': POLICY });
}

/** The bundle is 9 MB, and is loaded only when somebody opens the page. */
async function render(hasQuery: boolean): Promise<Buffer> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  // Yoga overwrites the open tab with the address's query, or for want of one with its own welcome text.
  const keepingTabs = hasQuery ? {} : { initialQuery: null };
  return Buffer.from(
    renderGraphiQL({ title: 'kgsql', defaultTabs: [...GRAPHIQL_TABS], shouldPersistHeaders: false, ...keepingTabs }),
  );
}
