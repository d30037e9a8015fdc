import type { Limits } from '../../core/runtime/limits.js';
import type { Optional } from '../request/batch.js';
import { pageSize } from '../request/inputs.js';
import { type Cursor, decodeCursor } from './cursor.js';

// Relay's paging arguments, for every connection. A listing only has to read its items in either direction from a
// cursor. `last` and `before` are then `first` and `after` on the reversed listing, and cost the same.

export type PageArguments = Optional<{ first: number; after: string; last: number; before: string }>;

/** Asks for the items that follow a cursor, in the listing's order or, with `descending`, in the reverse of it. */
export interface SliceRequest {
  readonly after: Cursor | undefined;
  readonly descending: boolean;
  readonly limit: number;
}

export interface Slice<Item> {
  readonly items: readonly Item[];
  /** Cursors are encoded only when asked for. An item has the same cursor in both directions. */
  cursorAt(index: number): string;
}

/** Reads a slice for each parent of a field. */
export type SliceReader<Item> = (request: SliceRequest) => Promise<readonly Slice<Item>[]>;

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  cursorAt(index: number): string | undefined;
}

/** The arguments, checked. It has `first`, `last` or both. */
export interface PageRequest {
  readonly first: number | undefined;
  readonly last: number | undefined;
  readonly after: Cursor | undefined;
  readonly before: Cursor | undefined;
}

/** With no size given, the page has the default size, and lies next to its cursor. */
export function pageRequest(args: PageArguments, limits: Limits): PageRequest {
  const [after, before] = [decodeCursor(args.after, 'after'), decodeCursor(args.before, 'before')];
  const isBackward = args.first == null && (args.last != null || (before !== undefined && after === undefined));
  return {
    first: isBackward ? undefined : pageSize(args.first, limits),
    last: isBackward || args.last != null ? pageSize(args.last, limits, 'last') : undefined,
    after,
    before,
  };
}

export function sliceOf<Row, Item>(
  rows: readonly Row[],
  itemOf: (row: Row) => Item,
  cursorOf: (row: Row) => string,
): Slice<Item> {
  return { items: rows.map(itemOf), cursorAt: (index) => cursorOf(rows[index]) };
}

export async function readPages<Item>(read: SliceReader<Item>, request: PageRequest): Promise<Page<Item>[]> {
  const { first, last, after, before } = request;
  const descending = first === undefined;
  const [start, end] = descending ? [before, after] : [after, before];
  // One item more than the page holds tells whether there is another page.
  const slices = await read({ after: start, descending, limit: Math.max(first ?? 0, last ?? 0) + 1 });
  if (!end) return slices.map((slice) => pageOf(slice, slice.items.length, request));

  // Cursors cannot be compared, and the item of `end` may be gone. So the page also stops at the item that follows it.
  const beyond = await read({ after: end, descending, limit: 1 });
  return slices.map((slice, parent) => {
    const stops = beyond[parent].items.length > 0 ? [end.text, beyond[parent].cursorAt(0)] : [end.text];
    const stop = slice.items.findIndex((_, index) => stops.includes(slice.cursorAt(index)));
    return pageOf(slice, stop < 0 ? slice.items.length : stop, request);
  });
}

/** The first `available` items of the slice lie between the cursors. */
function pageOf<Item>(slice: Slice<Item>, available: number, { first, last, after, before }: PageRequest): Page<Item> {
  const descending = first === undefined;
  const end = Math.min(available, first ?? last ?? 0);
  const start = Math.max(0, end - (last ?? end));
  const items = slice.items.slice(start, end);
  return {
    items: descending ? items.reverse() : items,
    hasNextPage: first === undefined ? before !== undefined : available > first,
    hasPreviousPage: last === undefined ? after !== undefined : available > last,
    cursorAt: (index) => (index in items ? slice.cursorAt(descending ? end - 1 - index : start + index) : undefined),
  };
}
