import { once } from '../../core/runtime/collections.js';
import type { Optional } from '../request/batch.js';
import { pageSize } from '../request/inputs.js';
import type { Scope } from '../request/scope.js';
import { type Cursor, decodeCursor } from './cursor.js';
import type { Selection } from './selection.js';

export type PageArguments = Optional<{ first: number; after: string }>;

export interface PageRequest {
  readonly size: number;
  readonly after: Cursor | undefined;
}

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  /** Cursors are spelled only when asked for. */
  cursorAt(index: number): string | undefined;
}

export interface Edge<Item> {
  readonly cursor: string;
  readonly node: Item;
}

/** The connections of one field, for all its parents. Each method answers for them all, and runs only if needed. */
export interface Listing<Item> {
  pages(): Promise<readonly Page<Item>[]>;
  counts(): Promise<readonly number[]>;
  selection?(): Promise<Selection>;
}

export interface Connection<Item> {
  readonly listing: Listing<Item>;
  readonly index: number;
}

export function pageRequest({ first, after }: PageArguments, scope: Scope): PageRequest {
  return { size: pageSize(first, scope.limits), after: decodeCursor(after) };
}

/** `rows` were fetched with one to spare, which tells whether more follow. */
export function pageOf<Row, Item>(
  rows: readonly Row[],
  { size, after }: PageRequest,
  itemOf: (row: Row) => Item,
  cursorOf: (row: Row) => string,
): Page<Item> {
  const hasNextPage = rows.length > size;
  const kept = hasNextPage ? rows.slice(0, size) : rows;
  return {
    items: kept.map(itemOf),
    hasNextPage,
    hasPreviousPage: after !== undefined,
    cursorAt: (index) => (index in kept ? cursorOf(kept[index]) : undefined),
  };
}

export function connectionsOf<Item>(parents: number, { pages, counts, selection }: Listing<Item>): Connection<Item>[] {
  const listing = { pages: once(pages), counts: once(counts), selection };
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
