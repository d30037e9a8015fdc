import { once } from '../../core/runtime/collections.js';
import type { Scope } from '../request/scope.js';
import type { Members } from './members.js';
import { type Page, type PageArguments, pageRequest, readPages, type SliceReader } from './paging.js';
import type { Selection } from './selection.js';

export interface Edge<Item> {
  readonly cursor: string;
  readonly node: Item;
}

/** What a connection field lists, for all its parents at once. Each function runs only if the query needs it. */
export interface Listing<Item> {
  readonly read: SliceReader<Item>;
  counts(): Promise<readonly number[]>;
  /** The same items as algebra, for facets. */
  selection?(): Promise<Selection>;
  /** Present where facets may be counted from derived indexes. */
  members?(): Promise<Members>;
}

export interface Connection<Item> {
  /** Shared by the connections of one field. */
  readonly listing: Omit<Listing<Item>, 'read'> & { pages(): Promise<readonly Page<Item>[]> };
  /** The position of this connection's parent. */
  readonly index: number;
}

/** A connection for each of `parents` parents. */
export function connectionsOf<Item>(
  parents: number,
  { read, counts, ...rest }: Listing<Item>,
  args: PageArguments,
  scope: Scope,
): Connection<Item>[] {
  const request = pageRequest(args, scope.limits);
  const listing = { pages: once(() => readPages(read, request)), counts: once(counts), ...rest };
  const connections: Connection<Item>[] = [];
  for (let index = 0; index < parents; index++) connections.push({ listing, index });
  return connections;
}

// The connections at one place in a response come from one field, and so share their listing.

export async function pagesOf<Item>(connections: readonly Connection<Item>[]): Promise<Page<Item>[]> {
  const pages = await connections[0].listing.pages();
  return connections.map(({ index }) => pages[index]);
}

export async function totalCountsOf(connections: readonly Connection<unknown>[]): Promise<number[]> {
  const counts = await connections[0].listing.counts();
  return connections.map(({ index }) => counts[index]);
}

export async function itemsOf<Item>(connections: readonly Connection<Item>[]): Promise<(readonly Item[])[]> {
  return (await pagesOf(connections)).map((page) => page.items);
}

export async function edgesOf<Item>(connections: readonly Connection<Item>[]): Promise<Edge<Item>[][]> {
  const pages = await pagesOf(connections);
  return pages.map((page) => page.items.map((node, index) => ({ node, cursor: page.cursorAt(index) as string })));
}
