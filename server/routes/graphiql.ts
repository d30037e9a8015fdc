import type { Exchange } from '../http/exchange.js';
import { send } from '../http/respond.js';
import { GRAPHIQL_TABS } from './graphiql-tabs.js';

/** The page is one document that talks to this service alone, and no other page may frame it. */
const POLICY = [
  "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:",
  "frame-ancestors 'none'",
  "base-uri 'none'",
].join('; ');

let page: Promise<Buffer> | undefined;

export async function serveGraphiql({ response }: Exchange): Promise<void> {
  page ??= render();
  send(response, 200, 'text/html', await page, { 'content-security-policy': POLICY });
}

/** The bundle is 9 MB, and is loaded only when somebody opens the page. */
async function render(): Promise<Buffer> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  // Yoga puts its default query in the first tab, whatever that tab holds.
  const defaultQuery = GRAPHIQL_TABS[0].query;
  return Buffer.from(renderGraphiQL({ title: 'kgsql', defaultTabs: [...GRAPHIQL_TABS], defaultQuery }));
}
